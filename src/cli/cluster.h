/* The folder of cubes that `conifer cubes` writes and `conifer merge` reads. */
#pragma once

#include "smtlib/partition.h"

/* Makes the folder. Fails if it holds cubes or results, which would pass for those of this run. */
void cluster_prepare(const char *folder);

/* The list of the cubes is written last, so a folder without it is not whole. */
void cluster_write(const char *folder, partition *p);

/* Prints the answer, and after `sat` a model that has been checked again. If it `checks`, `unsat`
 * needs a valid certificate for each cube, and one that they cover the problem. */
void cluster_merge(const char *folder, const options *o, bool checks, atomic_bool *interrupt);
