int main(void) {
    int i, sum = 0;
    for (i = 0, i < 3, i++)
        sum += i;
    return sum;
}
