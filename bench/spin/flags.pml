/* The state space of `stcsp-gen flags N`, for N up to 24: a bit for each person, and one for the goal. */
int seen;
bit met;

#define GIVE(i) :: d_step { i < N -> met = met || seen == (1 << N) - 1; seen = seen | 1 << i }
#define GIVE4(i) GIVE(i) GIVE((i + 1)) GIVE((i + 2)) GIVE((i + 3))

active proctype giver() {
  do
  GIVE4(0)
#if N > 4
  GIVE4(4) GIVE4(8) GIVE4(12) GIVE4(16)
#endif
#if N > 20
  GIVE4(20)
#endif
  od
}
