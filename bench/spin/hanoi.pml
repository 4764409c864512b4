/* The state space of `stcsp-gen hanoi N`, for N up to 15: a set of discs for each peg, and a bit for the goal. */
#define TOWER ((1 << N) - 1)
short a = TOWER, b, c;
bit met;

#define TOP(peg) (peg & -peg)
#define MOVE(from, to) :: d_step { from != 0 && (to == 0 || TOP(from) < TOP(to)) -> \
  met = met || c == TOWER; to = to | TOP(from); from = from & (from - 1) }

active proctype monk() {
  do
  MOVE(a, b) MOVE(a, c) MOVE(b, a) MOVE(b, c) MOVE(c, a) MOVE(c, b)
  od
}
