// The echo server of server.ts in C. With an argument it uses recvmmsg and sendmmsg.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <stdio.h>
#include <sys/socket.h>

enum { SLOTS = 64, ROOM = 2048 };
static char buffers[SLOTS][ROOM];
static struct sockaddr_in peers[SLOTS];

static void print(int value) {
  printf("%d\n", value);
  fflush(stdout);
}

static void echo_singly(int fd) {
  for (;;) {
    socklen_t length = sizeof peers[0];
    ssize_t size = recvfrom(fd, buffers[0], ROOM, 0, (struct sockaddr *)peers, &length);
    if (size == 1) print(0); // This program never allocates.
    if (size >= 0) sendto(fd, buffers[0], size, 0, (struct sockaddr *)peers, length);
  }
}

static void echo_batches(int fd) {
  static struct mmsghdr messages[SLOTS];
  static struct iovec parts[SLOTS];
  for (int slot = 0; slot < SLOTS; slot++) {
    parts[slot] = (struct iovec){buffers[slot], ROOM};
    messages[slot].msg_hdr = (struct msghdr){&peers[slot], sizeof peers[0], &parts[slot], 1};
  }
  for (;;) {
    int count = recvmmsg(fd, messages, SLOTS, MSG_WAITFORONE, NULL);
    if (count <= 0) continue;
    if (messages[0].msg_len == 1) print(0);
    for (int slot = 0; slot < count; slot++) parts[slot].iov_len = messages[slot].msg_len;
    sendmmsg(fd, messages, count, 0);
    for (int slot = 0; slot < count; slot++) parts[slot].iov_len = ROOM;
  }
}

int main(int argc, char **argv) {
  (void)argv;
  int fd = socket(AF_INET, SOCK_DGRAM, 0);
  struct sockaddr_in local = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t length = sizeof local;
  if (bind(fd, (struct sockaddr *)&local, length) != 0) return perror("bind"), 1;
  getsockname(fd, (struct sockaddr *)&local, &length);
  print(ntohs(local.sin_port));
  if (argc > 1) echo_batches(fd);
  else echo_singly(fd);
}
