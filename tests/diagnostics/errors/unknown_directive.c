#inculde <stdio.h>
