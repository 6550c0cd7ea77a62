# options: --live-out=totl
total = 1
