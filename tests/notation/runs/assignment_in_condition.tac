x = 40
while ((x = x / 2) > 0) n++;
if (n = 5) and (x = 0) then both := 1
if (n = 5) <> (x = 1) then one := 1
