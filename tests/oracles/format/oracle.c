// Answers one question a line with glibc's snprintf: C type, pattern, value, then a value for each
// star, separated by tabs. A double arrives as its 64 bits.
#define _GNU_SOURCE
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static char text[1 << 17];

#define PRINT(value)                                                      \
  (stars == 0   ? snprintf(text, sizeof text, pattern, value)             \
   : stars == 1 ? snprintf(text, sizeof text, pattern, star[0], value)    \
                : snprintf(text, sizeof text, pattern, star[0], star[1], value))

int main(void) {
  if (!setlocale(LC_CTYPE, "C.UTF-8")) return 2;
  char line[4096];
  while (fgets(line, sizeof line, stdin)) {
    line[strcspn(line, "\n")] = 0;
    char *rest = line;
    char *type = strsep(&rest, "\t"), *pattern = strsep(&rest, "\t"), *value = strsep(&rest, "\t");
    int star[2] = {0, 0}, stars = 0;
    while (rest && stars < 2) star[stars++] = atoi(strsep(&rest, "\t"));
    unsigned long long bits = strtoull(value, NULL, 10);
    double real;
    memcpy(&real, &bits, sizeof real);

    int size;
    if (!strcmp(type, "int")) size = PRINT((int)bits);
    else if (!strcmp(type, "long")) size = PRINT(bits);
    else if (!strcmp(type, "double")) size = PRINT(real);
    else if (!strcmp(type, "long double")) size = PRINT((long double)real);
    else if (!strcmp(type, "pointer")) size = PRINT((void *)bits);
    else if (!strcmp(type, "string")) size = PRINT(value);
    else size = PRINT((char *)NULL);
    puts(size < 0 ? "error" : text);
  }
  return 0;
}
