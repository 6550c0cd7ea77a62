# options: --live-out=n,tab,slash
char s[4] = {'a', 'b', '\0', 'c'};
n = 0
while (s[n] != '\0') n++;
tab = '\t'
slash = '\\'
write(n, ' ', n + 1, '\n', 'a' + 0)
putchar('\n')
