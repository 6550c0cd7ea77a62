int is_yes(const char *answer) {
    return answer == "yes";
}
