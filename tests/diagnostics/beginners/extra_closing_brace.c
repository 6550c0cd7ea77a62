int main(int argc, char **argv) {
    if (argc > 1)
        argv++;
    }
    return 0;
}
