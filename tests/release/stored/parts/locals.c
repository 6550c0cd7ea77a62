_Thread_local int elsewhere[2] = {10, 20};
