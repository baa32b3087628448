/* SV-COMP's files: properties, and definitions of tasks. The expected verdicts are not read. */
#include "verifier/request.h"

#include "cli/tool.h"

#include <yaml.h>

enum { MAX_NAME = 256 };

/* Reads one line of a property, without its spaces. Returns its length, or 0. */
static size_t read_check(char *entry, char *formula, const char *at)
{
    int start = 0;
    (void)sscanf(at, "CHECK(init(%255[^(]()),LTL(%n", entry, &start);
    const char *end = strstr(at + start, "CHECK(init(");
    size_t length = end ? (size_t)(end - at) : strlen(at), inner = length - (size_t)start - 2;
    if (!start || length < (size_t)start + 2 || inner >= MAX_NAME ||
        strncmp(at + length - 2, "))", 2) != 0)
        return 0;
    memcpy(formula, at + start, inner);
    formula[inner] = '\0';
    return length;
}

bool read_property_file(request *r, const char *path)
{
    static const char *const formulas[] = {"Gvalid-free", "Gvalid-deref", "Gvalid-memtrack",
                                           "G!overflow", "Fend"};
    enum { OF_MEMORY = 7, NO_OVERFLOW = 8, TERMINATION = 16, UNREACH_CALL = 32, OTHER = 64 };
    text whole = request_read_file(r, path), bare = {0};
    VEC_EACH (c, &whole)
        if (*c > ' ')
            vec_push(&bare, *c);
    char entry[MAX_NAME] = "", formula[MAX_NAME] = "", callee[MAX_NAME] = "";
    uint32_t found = 0;
    for (const char *at = text_string(&bare); *at && !(found & OTHER);) {
        size_t length = read_check(entry, formula, at);
        int end = 0;
        (void)sscanf(formula, "G!call(%255[^(]())%n", callee, &end);
        uint32_t own = end && !formula[end] && !found ? UNREACH_CALL : OTHER;
        for (uint32_t i = 0; i < LENGTH(formulas); i++)
            own = strcmp(formula, formulas[i]) ? own : 1U << i;
        found |= length ? own : OTHER;
        at += length;
    }
    vec_clear(&whole);
    vec_clear(&bare);
    if (found != OF_MEMORY && found != NO_OVERFLOW && found != TERMINATION && found != UNREACH_CALL)
        return false;
    r->front.question = found == OF_MEMORY     ? QUESTION_MEMORY_SAFETY
                        : found == NO_OVERFLOW ? QUESTION_NO_OVERFLOW
                        : found == TERMINATION ? QUESTION_TERMINATION
                                               : QUESTION_UNREACH_CALL;
    r->entry.size = r->error_function.size = 0;
    text_add(&r->entry, entry);
    text_add(&r->error_function, callee);
    r->front.error_function = found == UNREACH_CALL ? text_string(&r->error_function) : NULL;
    return true;
}

typedef struct task {
    request *request;
    const char *path;
    yaml_document_t document;
} task;

static const char *string_of(const task *t, const yaml_node_t *node)
{
    if (node->type != YAML_SCALAR_NODE)
        fail("%s:%zu: expected a string", t->path, node->start_mark.line + 1);
    return (const char *)node->data.scalar.value;
}

/* NULL if it is absent, or `node` is. */
static yaml_node_t *member_of(task *t, const yaml_node_t *node, const char *key)
{
    if (!node || (node->type == YAML_SCALAR_NODE && !node->data.scalar.length))
        return NULL;
    if (node->type != YAML_MAPPING_NODE)
        fail("%s:%zu: expected keys, such as '%s'", t->path, node->start_mark.line + 1, key);
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
         pair < node->data.mapping.pairs.top; pair++)
        if (!strcmp(string_of(t, yaml_document_get_node(&t->document, pair->key)), key))
            return yaml_document_get_node(&t->document, pair->value);
    return NULL;
}

/* What is no list is its own only item. NULL past the end. */
static yaml_node_t *item_of(task *t, yaml_node_t *node, long position)
{
    if (!node || node->type != YAML_SEQUENCE_NODE)
        return position ? NULL : node;
    const yaml_node_item_t *items = node->data.sequence.items.start;
    return position < node->data.sequence.items.top - items
               ? yaml_document_get_node(&t->document, items[position])
               : NULL;
}

/* The first that is supported is taken. */
static void read_properties(task *t, yaml_node_t *list)
{
    request *r = t->request;
    bool is_found = false;
    long count = 0;
    for (yaml_node_t *item = NULL; (item = item_of(t, list, count)); count++) {
        const yaml_node_t *file = member_of(t, item, "property_file");
        text path = path_beside(t->path, file ? string_of(t, file) : "");
        is_found = is_found || (file && read_property_file(r, text_string(&path)));
        vec_clear(&path);
    }
    if (!is_found)
        fail("%s: the task has no property that is supported; --property names one", t->path);
    if (count > 1)
        text_format(&r->remark,
                    "of the task's %ld properties, this is about %s; --property chooses another",
                    count, question_names[r->front.question]);
}

static void read_options(task *t, const yaml_node_t *given)
{
    const yaml_node_t *language = member_of(t, given, "language"),
                      *model = member_of(t, given, "data_model");
    if (language && strcmp(string_of(t, language), "C") != 0)
        fail("%s:%zu: the language is not C", t->path, language->start_mark.line + 1);
    if (!model || t->request->has_data_model)
        return;
    t->request->front.is_32_bit = !strcmp(string_of(t, model), "ILP32");
    if (!t->request->front.is_32_bit && strcmp(string_of(t, model), "LP64") != 0)
        fail("%s:%zu: the data model is neither ILP32 nor LP64", t->path,
             model->start_mark.line + 1);
}

void read_task(request *r, const char *path)
{
    task t = {.request = r, .path = path};
    text whole = request_read_file(r, path);
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text_string(&whole), whole.size);
    if (!yaml_parser_load(&parser, &t.document))
        fail("%s:%zu: %s", path, parser.problem_mark.line + 1, parser.problem);
    const yaml_node_t *root = yaml_document_get_root_node(&t.document);
    yaml_node_t *files = member_of(&t, root, "input_files"), *item = NULL;
    for (long i = 0; (item = item_of(&t, files, i)); i++) {
        text file = path_beside(path, string_of(&t, item));
        request_add_unit(r, text_string(&file), NULL, (string_vec){0});
        vec_clear(&file);
    }
    if (!r->front.units.size)
        fail("%s: the task has no input_files", path);
    read_options(&t, member_of(&t, root, "options"));
    if (!r->has_question)
        read_properties(&t, member_of(&t, root, "properties"));
    yaml_document_delete(&t.document);
    yaml_parser_delete(&parser);
    vec_clear(&whole);
}
