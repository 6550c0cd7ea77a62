int main(void) {
    int scores[5] = {0};
    return scores[5];
}
