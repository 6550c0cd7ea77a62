int main(void) {
    return half(5.0) > 2;
}

double half(double x) { return x / 2; }
