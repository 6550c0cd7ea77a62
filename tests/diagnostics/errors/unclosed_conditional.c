#ifdef DEBUG
int x;
