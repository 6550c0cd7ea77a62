#define FIRST(list) HEAD(list).value
#define HEAD(list) (*list)
int broken = nothing;
