// views: tokens, quads, triples, dominators --format json
int f(int x) { switch (x) { case 1 ... 3: return 'a'; default: return x; } }
