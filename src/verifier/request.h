/* What `conifer verify` is asked to do. A mistake in it ends the program. */
#pragma once

#include "base/options.h"
#include "cfront/front.h"

typedef struct request {
    options options;
    front_settings front;
    const char *harness, *witness, *sarif, *dump;
    bool wants_json;
    bool has_question, has_data_model; /* from the command line, which a task does not override */
    string_vec read;                   /* the files that say what to do */
    text entry, error_function, remark;
} request;

void request_read(request *r, int count, char **arguments);
void request_clear(request *r);

/* Takes over the flags. `folder` may be NULL. */
void request_add_unit(request *r, const char *path, const char *folder, string_vec flags);

/* The whole of a file, without a byte order mark. */
text request_read_file(request *r, const char *path);

/* `path` as it is seen from where `beside` lies. */
text path_beside(const char *beside, const char *path);

/* task.c: SV-COMP's files. */

/* Returns false if the file asks for something else than the properties that are supported. */
bool read_property_file(request *r, const char *path);
void read_task(request *r, const char *path);

/* database.c: adds the units of C in a compile_commands.json: all, or those that are `chosen`. */
void read_database(request *r, const char *path, const string_vec *chosen);
