#pragma omp parallel
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-variable"
void quiet(void) { int unused; }
#pragma GCC diagnostic pop
void loud(void) { int unused; }
#pragma GCC diagnostic error "-Wreturn-type"
int fatal(void) {}
#pragma GCC diagnostic ignore "-Wformat"
