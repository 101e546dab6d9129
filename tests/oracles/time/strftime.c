// Answers lines of "utc|local <TAB> time_t <TAB> pattern" with glibc's strftime, and of
// "isdst <TAB> time_t <TAB> -" with the zone's own flag.
#define _DEFAULT_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

int main(void) {
  char line[1024], text[4096];
  while (fgets(line, sizeof line, stdin)) {
    const char *mode = strtok(line, "\t");
    time_t seconds = atoll(strtok(NULL, "\t"));
    const char *pattern = strtok(NULL, "\n");
    struct tm tm;
    (strcmp(mode, "utc") == 0 ? gmtime_r : localtime_r)(&seconds, &tm);
    if (strcmp(mode, "isdst") == 0) {
      puts(tm.tm_isdst > 0 ? "true" : "false");
    } else {
      text[strftime(text, sizeof text, pattern, &tm)] = 0;
      puts(text);
    }
  }
}
