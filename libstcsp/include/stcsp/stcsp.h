/** @file
 * The C API of stcsp, a solver for constraints over infinite streams of integers. It needs C99.
 *
 * The rules of the API:
 * - A call that can fail takes a context and returns a status. No exception passes through it. After a failure
 *   stcsp_error_message() says why, and a handle that the call was to make is NULL.
 * - A context serves one thread at a time. Threads with a context each may share the other handles, as long as none
 *   of them changes one.
 * - The caller frees each handle that a call makes, in any order. Freeing NULL does nothing.
 * - A NULL handle is STCSP_BAD_INPUT for a call that returns a status, and counts as empty for the others.
 * - Every callback gets back the `user` pointer that came with it.
 */
#ifndef STCSP_STCSP_H
#define STCSP_STCSP_H

#include "stcsp/c/automata.h"
#include "stcsp/c/check.h"
#include "stcsp/c/context.h"
#include "stcsp/c/games.h"
#include "stcsp/c/models.h"
#include "stcsp/c/nodes.h"
#include "stcsp/c/solve.h"
#include "stcsp/c/solver.h"
#include "stcsp/c/verify.h"

#endif
