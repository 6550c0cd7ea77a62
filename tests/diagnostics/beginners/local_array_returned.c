char *greeting(void) {
    char text[] = "hello";
    return text;
}
