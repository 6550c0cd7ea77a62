/* && and || become jumps, a switch becomes a table, and a remainder by a constant needs no division.
 *
 *     tacc show tac examples/leap_years.c --function is_leap
 */

#include <stdio.h>

int is_leap(int year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

int days_in(int month, int year) {
    switch (month) {
    case 2:
        return is_leap(year) ? 29 : 28;
    case 4:
    case 6:
    case 9:
    case 11:
        return 30;
    default:
        return 31;
    }
}

int main(void) {
    for (int year = 1900; year <= 2100; year += 50) {
        int days = 0;
        for (int month = 1; month <= 12; month++)
            days += days_in(month, year);
        printf("%d has %d days\n", year, days);
    }
    return 0;
}
