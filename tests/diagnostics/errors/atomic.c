_Atomic int counter;
