#include "cfront/compile.h"
#include "cfront/lowering.h"

const char *const question_names[] = {[QUESTION_SAFETY] = "safety",
                                      [QUESTION_UNREACH_CALL] = "unreach-call",
                                      [QUESTION_NO_OVERFLOW] = "no-overflow",
                                      [QUESTION_MEMORY_SAFETY] = "valid-memsafety",
                                      [QUESTION_TERMINATION] = "termination"};

static const uint32_t checks_for[QUESTIONS] = {[QUESTION_SAFETY] = (1U << CHECK_LEAK) - 1,
                                               [QUESTION_UNREACH_CALL] = 1U << CHECK_ASSERTION,
                                               [QUESTION_NO_OVERFLOW] = 1U << CHECK_OVERFLOW,
                                               [QUESTION_MEMORY_SAFETY] =
                                                   (1U << CHECK_KINDS) - (1U << CHECK_NULL)};

void strings_add(string_vec *list, const char *string)
{
    vec_push(list, memory_string(string, strlen(string)));
}

void strings_clear(string_vec *list)
{
    VEC_EACH (string, list)
        memory_free(*string);
    vec_clear(list);
}

void front_settings_clear(front_settings *settings)
{
    VEC_EACH (u, &settings->units) {
        memory_free(u->path);
        memory_free(u->folder);
        strings_clear(&u->flags);
    }
    vec_clear(&settings->units);
    strings_clear(&settings->flags);
}

void surroundings_clear(surroundings *s)
{
    vec_clear(&s->target);
    strings_clear(&s->files);
    vec_clear(&s->externals);
    vec_clear(&s->parameters);
    vec_clear(&s->inputs);
    vec_clear(&s->strangers);
}

static bool is_pointed_to(LLVMValueRef function)
{
    for (LLVMUseRef use = LLVMGetFirstUse(function); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (!LLVMIsACallInst(user))
            return true;
        for (unsigned i = 0; i < LLVMGetNumArgOperands(user); i++)
            if (LLVMGetOperand(user, i) == function)
                return true;
    }
    return false;
}

/* A function without a body can name a global that the program's own code never uses. */
static void survey_module(lowering *l)
{
    static const char *const sections[] = {".init_array", ".preinit_array", ".fini_array", ".ctors",
                                           ".dtors"};
    size_t assembly = 0;
    (void)LLVMGetModuleInlineAsm(l->module, &assembly);
    bool runs_unasked = LLVMGetFirstGlobalIFunc(l->module);
    for (LLVMValueRef g = LLVMGetFirstGlobal(l->module); g; g = LLVMGetNextGlobal(g)) {
        const char *section = LLVMGetSection(g);
        runs_unasked = runs_unasked || is_named(g, "llvm.global_");
        for (uint32_t i = 0; section && i < LENGTH(sections); i++)
            runs_unasked = runs_unasked || !strncmp(section, sections[i], strlen(sections[i]));
        if (LLVMGetLinkage(g) == LLVMExternalLinkage && !LLVMIsDeclaration(g))
            global_pointer(l, g);
    }
    for (LLVMValueRef f = LLVMGetFirstFunction(l->module); f; f = LLVMGetNextFunction(f))
        if (is_pointed_to(f) && LLVMGetLinkage(f) != LLVMExternalWeakLinkage)
            vec_push(&l->pointed_to, f);
    if (runs_unasked || assembly)
        unsupported(l, assembly ? "assembly outside a function"
                                : "a function that runs without a call");
}

static value read_parameter(lowering *l, LLVMValueRef function, unsigned position)
{
    LLVMValueRef parameter = LLVMGetParam(function, position);
    LLVMTypeRef type = LLVMTypeOf(parameter);
    bool is_signed = is_signed_in_signature(l, function, position + 1),
         is_plain = !is_pointer(type) && c_type(type, true) && !strchr(name_of(parameter), '.');
    vec_push(&l->around->parameters, is_plain ? c_type(type, is_signed) : NULL);
    if (!is_plain)
        return inexact_value(l, type, "a parameter that is not a number");
    value v = read_input(l, type, is_signed,
                         (edge){.origin = ORIGIN_PARAMETER,
                                .name = program_name(l->program, name_of(parameter)),
                                .order = NONE});
    if (!position && !strcmp(l->settings->entry, "main"))
        program_bound_variable(l->program, build_last(&l->builder)->subject, 0, NULL);
    return v;
}

static void lower_module(lowering *l, LLVMValueRef entry)
{
    l->builder.site = site_of_function(l, entry);
    l->around->is_entry_static = LLVMGetLinkage(entry) == LLVMInternalLinkage;
    l->around->has_main = LLVMGetNamedFunction(l->module, "main");
    survey_module(l);
    value_vec arguments = {0};
    for (unsigned i = 0; i < LLVMCountParams(entry); i++)
        vec_push(&arguments, read_parameter(l, entry, i));
    lower_body(l, &(frame){.function = entry, .argument = NONE}, &arguments);
    end_run(l);
    vec_clear(&arguments);
    lower_routines(l);
    fill_globals(l);
    list_externals(l);
}

static void lowering_clear(lowering *l)
{
    VEC_EACH (r, &l->routines.items)
        vec_clear(&r->parameters);
    table_clear(&l->routines);
    table_clear(&l->objects);
    table_clear(&l->layouts);
    table_clear(&l->files);
    table_clear(&l->surveyed);
    table_clear(&l->records);
    table_clear(&l->cycles);
    vec_clear(&l->unfilled);
    vec_clear(&l->pointed_to);
}

static reading read_module(lowering *l, text *error)
{
    const front_settings *settings = l->settings;
    program *p = l->program;
    LLVMValueRef entry = LLVMGetNamedFunction(l->module, settings->entry);
    if (!entry || LLVMIsDeclaration(entry)) {
        text_format(error, "%s: there is no function '%s' to start with; --entry names another",
                    settings->units.data[0].path, settings->entry);
        return READING_WRONG;
    }
    LLVMSetIsNewDbgInfoFormat(l->module, false);
    l->data = LLVMGetModuleDataLayout(l->module);
    p->checked = checks_for[settings->question] | (uint32_t)settings->checks_leaks << CHECK_LEAK;
    p->is_mathematical = settings->is_mathematical;
    p->pointer_bits = 8 * LLVMPointerSize(l->data);
    l->around->int_bits = MIN(32, p->pointer_bits);
    text_add(&l->around->target, LLVMGetTarget(l->module));
    lower_module(l, entry);
    return !budget_poll(l->budget) &&
                   program_finish(p, settings->question <= QUESTION_UNREACH_CALL, l->budget)
               ? READING_DONE
               : READING_STOPPED;
}

reading front_read(program *out, surroundings *around, text *error, const front_settings *settings,
                   budget *b, const reader_hooks *hooks)
{
    lowering l = {.program = out,
                  .store = out->store,
                  .builder = {.program = out, .store = out->store, .owner = NONE},
                  .settings = settings,
                  .around = around,
                  .budget = b,
                  .context = LLVMContextCreate()};
    /* The first file is name 0, which a place with no file has too. */
    program_name(out, settings->units.data[0].path);
    reading result = compile_units(&l.module, &around->files, error, l.context, settings, b);
    around->has_all_files = result == READING_DONE;
    hooks->compiled(hooks->self, around);
    if (result == READING_DONE)
        result = read_module(&l, error);
    lowering_clear(&l);
    LLVMContextDispose(l.context);
    return result;
}
