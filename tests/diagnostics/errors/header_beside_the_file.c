#include <parts/outer.h>
