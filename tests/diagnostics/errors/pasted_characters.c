int a = 5 − 3;
int  b = ‘x’;
int c = 1 ≤ 2;
int d = 1 @ 2;
