/* Sorts and terms. What is still to be written waits on a stack, last first. */
#include "expr/print.h"

#include "expr/literal.h"
#include "expr/word.h"

enum { MOST_SORT_BYTES = 4096, SHORT_NAME = 100, SHORT_NUMBER_WORDS = 6 };

typedef enum task_kind {
    WRITE_TEXT,
    WRITE_SCOPE,     /* the term, after a `let` for each of its shared parts */
    WRITE_REFERENCE, /* the name that `let` has given it, or else the node */
    WRITE_NODE,
    END_SCOPE
} task_kind;

typedef struct task {
    task_kind kind;
    expr e;
    const char *words;
} task;

typedef struct printer {
    text *out;
    const expr_store *store;
    VEC(task) tasks, later; /* the second are in order, and are about to join the first */
    VEC(map) scopes;        /* by term: the number of its `let` */
    uint32_t lets;
    map owners;  /* by the hash of a name: the constant or variable that may have it */
    text prefix; /* of the names that are made up: no other starts so */
} printer;

static void then(printer *p, task_kind kind, expr e)
{
    vec_push(&p->later, (task){.kind = kind, .e = e});
}

static void then_text(printer *p, const char *words)
{
    vec_push(&p->later, (task){.kind = WRITE_TEXT, .words = words});
}

static uint64_t name_key(const expr_node *leaf)
{
    return hash_bytes(expr_name_of(leaf), strlen(expr_name_of(leaf)));
}

/* A constant keeps its name, and so does one variable of each other name. */
static void survey_names(printer *p, expr root)
{
    size_t marks = 1;
    map seen = {0};
    expr_vec pending = {0};
    vec_push(&pending, root);
    while (pending.size) {
        expr e = vec_pop(&pending);
        const expr_node *node = expr_at(p->store, e);
        if (map_get(&seen, e) != NONE)
            continue;
        map_put(&seen, e, 1);
        vec_append(&pending, node->args, node->arity);
        bool is_symbol = node->op == EXPR_CONSTANT || node->op == EXPR_VARIABLE ||
                         node->op == EXPR_CONSTRUCTOR || node->op == EXPR_SELECTOR;
        const char *name = is_symbol ? expr_name_of(node) : NULL;
        if (name && !strncmp(name, "?t", 2))
            marks = MAX(marks, 1 + strspn(name + 2, "!"));
        if (name && (node->op != EXPR_VARIABLE ||
                     (map_get(&p->owners, name_key(node)) == NONE && !expr_is_operator_name(name))))
            map_put(&p->owners, name_key(node), e);
    }
    text_add(&p->prefix, "?t");
    while (marks--)
        text_add(&p->prefix, "!");
    map_clear(&seen);
    vec_clear(&pending);
}

static void write_leaf(printer *p, expr e)
{
    const expr_node *node = expr_at(p->store, e);
    if (node->op == EXPR_NUMBER && word_width(p->store, e))
        print_word(p->out, expr_number_of(node), word_width(p->store, e));
    else if (node->op == EXPR_NUMBER)
        print_number(p->out, expr_number_of(node), node->sort == REAL_SORT);
    else if (!expr_operators[node->op].is_internal)
        text_format(p->out, expr_operators[node->op].most ? "(%s)" : "%s",
                    expr_operators[node->op].name);
    else if (expr_name_of(node) && (node->op != EXPR_VARIABLE || node->sort == NONE ||
                                    map_get(&p->owners, name_key(node)) == e))
        print_symbol(p->out, expr_name_of(node));
    else
        text_format(p->out, "%sv%u", text_string(&p->prefix), e);
}

static void plan_list(printer *p, const expr *items, uint32_t count, task_kind how)
{
    for (uint32_t i = 0; i < count; i++) {
        then_text(p, i ? " " : "");
        then(p, how, items[i]);
    }
}

static void plan_annotated(printer *p, const expr_node *node, task_kind how)
{
    then_text(p, "(! ");
    then(p, how, node->args[0]);
    for (uint32_t i = 1; i < node->arity; i++) {
        const expr_node *attribute = expr_at(p->store, node->args[i]);
        const expr_operator *row = &expr_operators[attribute->op];
        bool is_list = row->attribute == ATTRIBUTE_TERMS;
        then_text(p, " ");
        then_text(p, row->name);
        then_text(p, is_list ? " (" : " ");
        plan_list(p, attribute->args, attribute->arity,
                  is_list || row->attribute == ATTRIBUTE_TERM ? WRITE_SCOPE : WRITE_NODE);
        then_text(p, is_list ? ")" : "");
    }
    then_text(p, ")");
}

static void plan_binder(printer *p, const expr_node *node)
{
    text_format(p->out, "(%s (", expr_operators[node->op].name);
    for (uint32_t i = 0; i + 1 < node->arity; i++) {
        then_text(p, i ? " (" : "(");
        then(p, WRITE_NODE, node->args[i]);
        then_text(p, " ");
        then(p, WRITE_NODE, expr_sort(p->store, node->args[i]));
        then_text(p, ")");
    }
    then_text(p, ") ");
    /* No `let` may come between a quantifier and its patterns. */
    if (expr_is(p->store, expr_last(node), EXPR_ANNOTATED))
        plan_annotated(p, expr_at(p->store, expr_last(node)), WRITE_SCOPE);
    else
        then(p, WRITE_SCOPE, expr_last(node));
    then_text(p, ")");
}

static void plan_application(printer *p, const expr_node *node)
{
    const expr_operator *row = &expr_operators[node->op];
    bool has_arguments = node->arity > row->indices;
    then_text(p, has_arguments ? "(" : "");
    if (node->op != EXPR_CALL) {
        then_text(p, row->indices ? "(_ " : "");
        then_text(p, row->name);
        then_text(p, " ");
        plan_list(p, node->args, row->indices, WRITE_NODE);
        then_text(p, row->indices ? (has_arguments ? ") " : ")") : "");
    }
    plan_list(p, node->args + row->indices, node->arity - row->indices, WRITE_REFERENCE);
    then_text(p, has_arguments ? ")" : "");
}

/* What its arguments may not tell the sort of. */
static void plan_qualified(printer *p, const char *name, expr sort)
{
    text_add(p->out, "(as ");
    print_symbol(p->out, name);
    then_text(p, " ");
    then(p, WRITE_NODE, sort);
    then_text(p, ")");
}

static void write_algebraic(printer *p, const expr_node *node)
{
    algebraic root = {.index = (uint32_t)expr_number_of(expr_at(p->store, node->args[0]))->num - 1};
    for (uint32_t i = 1; i < node->arity; i++)
        vec_push(&root.coefs, *expr_number_of(expr_at(p->store, node->args[i])));
    print_real(p->out, &(real){.root = &root}, 0, NULL);
    vec_clear(&root.coefs);
}

static void write_node(printer *p, expr e)
{
    const expr_node *node = expr_at(p->store, e);
    const expr_node *signature = node->op == EXPR_CONSTRUCTOR ? expr_signature(p->store, e) : NULL;
    expr result = signature ? expr_last(signature) : node->sort;
    if (node->op == EXPR_CONSTRUCTOR && expr_at(p->store, result)->arity) {
        plan_qualified(p, expr_name_of(node), result);
    } else if (node->op == EXPR_CONSTANT_ARRAY) {
        text_add(p->out, "(");
        plan_qualified(p, "const", result);
        then_text(p, " ");
        then(p, WRITE_REFERENCE, node->args[0]);
        then_text(p, ")");
    } else if (!node->arity) {
        text_add(p->out, node->op == EXPR_TESTER ? "(_ is " : "");
        write_leaf(p, e);
        text_add(p->out, node->op == EXPR_TESTER ? ")" : "");
    } else if (node->op == EXPR_ROOT) {
        text_add(p->out, "(^ ");
        then(p, WRITE_REFERENCE, node->args[1]);
        then_text(p, " (/ 1.0 ");
        then(p, WRITE_NODE, node->args[0]);
        then_text(p, ".0))");
    } else if (node->op == EXPR_ALGEBRAIC) {
        write_algebraic(p, node);
    } else if (node->op == EXPR_ANNOTATED) {
        plan_annotated(p, node, WRITE_REFERENCE);
    } else if (expr_operators[node->op].is_binder) {
        plan_binder(p, node);
    } else {
        plan_application(p, node);
    }
}

static bool is_short(const expr_node *node)
{
    if (node->op == EXPR_NUMBER)
        return rat_words(expr_number_of(node)) <= SHORT_NUMBER_WORDS;
    const char *name = node->op == EXPR_CONSTANT ? expr_name_of(node) : NULL;
    return !node->arity && (!name || strnlen(name, SHORT_NAME + 1) <= SHORT_NAME);
}

/* The arguments that are terms of the same scope. */
static const expr *operands_of(uint32_t *count, const expr_node *node)
{
    const expr_operator *row = &expr_operators[node->op];
    uint32_t first = node->op == EXPR_CALL ? 1 : row->indices;
    *count = row->is_binder || node->op == EXPR_ALGEBRAIC
                 ? 0
                 : (node->op == EXPR_ANNOTATED ? 1 : node->arity - first);
    return node->args + first;
}

/* Lists the terms of a scope, operands first, and counts their uses up to 2. An operand that a
 * reader would merge into what is around it counts as shared, so that it stays apart. */
static void count_uses(expr_vec *order, map *uses, const expr_store *s, expr root)
{
    VEC(struct use_frame {
        expr e;
        uint32_t next;
    }) frames = {0};
    vec_push(&frames, (struct use_frame){root, 0});
    while (frames.size) {
        struct use_frame *frame = &vec_last(&frames);
        const expr_node *node = expr_at(s, frame->e);
        uint32_t count = 0;
        const expr *operands = operands_of(&count, node);
        if (frame->next == count) {
            vec_push(order, vec_pop(&frames).e);
            continue;
        }
        expr operand = operands[frame->next++];
        bool is_new = map_get(uses, operand) == NONE,
             merges = expr_operators[node->op].is_associative && expr_is(s, operand, node->op);
        map_put(uses, operand, is_new && !merges ? 1 : 2);
        if (is_new)
            vec_push(&frames, (struct use_frame){operand, 0});
    }
    vec_clear(&frames);
}

static void plan_scope(printer *p, expr root)
{
    expr_vec order = {0};
    map uses = {0}, names = {0};
    count_uses(&order, &uses, p->store, root);
    VEC_EACH (e, &order) {
        if (map_get(&uses, *e) != 2 || is_short(expr_at(p->store, *e)))
            continue;
        map_put(&names, *e, ++p->lets);
        then_text(p, "(let ((");
        then(p, WRITE_REFERENCE, *e);
        then_text(p, " ");
        then(p, WRITE_NODE, *e);
        then_text(p, ")) ");
    }
    then(p, WRITE_NODE, root);
    for (uint32_t i = 0; i < names.size; i++)
        then_text(p, ")");
    then(p, END_SCOPE, root);
    vec_push(&p->scopes, names);
    vec_clear(&order);
    map_clear(&uses);
}

static void perform(printer *p, task t)
{
    uint32_t let = p->scopes.size ? map_get(&vec_last(&p->scopes), t.e) : NONE;
    if (t.kind == WRITE_TEXT)
        text_add(p->out, t.words);
    else if (t.kind == WRITE_SCOPE)
        plan_scope(p, t.e);
    else if (t.kind == END_SCOPE)
        map_clear(&vec_pop(&p->scopes));
    else if (t.kind == WRITE_REFERENCE && let != NONE)
        text_format(p->out, "%s%u", text_string(&p->prefix), let);
    else
        write_node(p, t.e);
}

static void run(printer *p, task first, size_t most_bytes)
{
    size_t start = p->out->size;
    vec_push(&p->tasks, first);
    while (p->tasks.size) {
        task t = vec_pop(&p->tasks);
        if (t.kind != WRITE_TEXT && p->out->size - start > most_bytes)
            text_add(p->out, "...");
        else
            perform(p, t);
        while (p->later.size)
            vec_push(&p->tasks, vec_pop(&p->later));
    }
    vec_clear(&p->tasks);
    vec_clear(&p->later);
    vec_clear(&p->scopes);
    map_clear(&p->owners);
    vec_clear(&p->prefix);
}

void print_sort(text *out, const expr_store *s, expr sort)
{
    printer p = {.out = out, .store = s};
    if (expr_at(s, sort)->arity)
        run(&p, (task){.kind = WRITE_NODE, .e = sort}, MOST_SORT_BYTES);
    else
        write_leaf(&p, sort);
}

void print_expr(text *out, const expr_store *s, expr e)
{
    printer p = {.out = out, .store = s};
    survey_names(&p, e);
    run(&p, (task){.kind = WRITE_SCOPE, .e = e}, SIZE_MAX);
}
