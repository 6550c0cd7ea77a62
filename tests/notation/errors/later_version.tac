tac 2
