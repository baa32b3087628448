/* The files that `conifer verify` writes. A failure ends the program. */
#pragma once

#include "creport/report.h"
#include "verifier/request.h"

/* Refuses an output that is one of the files that were read, and removes what an earlier run left,
 * which would pass for this one's. */
void outputs_prepare(const request *r, const surroundings *around);

void outputs_write(const request *r, const report *made);
