/* For a caller that only wants the terms of scripts, and gives the session no other input. */
#pragma once

#include "context/context.h"
#include "smtlib/session.h"

context *session_context(session *s);
expr_store *session_store(session *s);

/* Gives a name the meaning of a symbol or a sort of the store, until a script declares it. */
void session_bind(session *s, const char *name, expr meaning);

/* Replaces the stack by that of a script, whose queries are skipped. The names of earlier scripts
 * stay until they are declared anew. Returns NULL, or the first fault. */
const char *session_load(session *s, const char *script);
