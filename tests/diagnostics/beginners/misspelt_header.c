#include <stido.h>
int main(void) {}
