#include "parts/outer.h"
int first(int number) { return FIRST(number); }
#line 100 "generated.y"
int late = unknown;
