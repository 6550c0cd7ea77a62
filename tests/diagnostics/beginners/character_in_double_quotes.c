int main(void) {
    char grade = "A";
    return grade;
}
