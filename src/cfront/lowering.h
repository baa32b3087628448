/* What the parts of the front end share. */
#pragma once

#include "cfront/front.h"
#include "program/builder.h"

#include <llvm-c/Core.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/Target.h>

/* The integers of LLVM have no sign. A value says how its term reads the bits, and is converted
 * only where a use reads them otherwise. A float is its bits, as an unsigned number. */
typedef enum view {
    VIEW_NONE,
    VIEW_SIGNED,
    VIEW_UNSIGNED,
    VIEW_RAW,   /* any number with the same low bits */
    VIEW_TRUTH, /* a formula, which is 1 or 0 at any width */
    VIEW_POINTER,
    VIEW_ADDRESS, /* a pointer that was made an integer */
    VIEW_BYTES,   /* a part of a struct that is passed by value; the pointer leads to a copy */
} view;

typedef struct value {
    view view;
    uint32_t bits;
    term term;      /* of a pointer, the offset */
    term block;     /* of a pointer */
    term overflows; /* of the result of a checked operation */
    /* The pointer was made from the name of an object that is alive, and has so many bytes. */
    uint64_t room;
    bool is_constant, is_local; /* that object */
} value;

/* The variables that hold a value. */
typedef struct place {
    uint32_t var;
    uint32_t block; /* NONE unless it is a pointer */
    uint32_t bits;
} place;

/* A local of a function. */
typedef struct slot {
    LLVMValueRef allocation;
    uint32_t object; /* NONE if it is held in a place */
    place place;     /* for an object, `block` is that of its latest block */
    uint32_t is_set; /* a variable, or NONE */
    bool is_scoped;  /* marks say where its life starts and ends */
} slot;

/* Items by the address of something of LLVM's. */
#define TABLE(...) \
    struct { \
        map index; \
        VEC(__VA_ARGS__) items; \
    }
#define table_has(t, key) (map_get(&(t)->index, (uintptr_t)(key)) != NONE)
#define table_at(t, key) (&(t)->items.data[map_get(&(t)->index, (uintptr_t)(key))])
#define table_put(t, key, ...) \
    do { \
        vec_push(&(t)->items, __VA_ARGS__); \
        map_put(&(t)->index, (uintptr_t)(key), (t)->items.size - 1); \
    } while (0)
#define table_clear(t) (map_clear(&(t)->index), vec_clear(&(t)->items))

typedef VEC(value) value_vec;
typedef VEC(LLVMValueRef) reference_vec;

/* A call that is being lowered. Each has variables of its own. */
typedef struct frame {
    struct frame *caller;
    LLVMValueRef function;
    uint32_t name, depth;
    site call;
    uint32_t argument; /* in which the call stands, or NONE */
    bool is_used;      /* its result is */
    TABLE(value) values;
    TABLE(slot) slots;
    TABLE(place) joins;     /* by phi */
    TABLE(uint32_t) nodes;  /* by basic block */
    TABLE(uint32_t) scopes; /* by their metadata */
    VEC(LLVMBasicBlockRef) pending;
    uint32_t end; /* the node after it has returned, or NONE */
    value result;
} frame;

/* A function that is a procedure. The one with no function calls those that have escaped. */
typedef struct routine {
    LLVMValueRef function;
    VEC(place) parameters;
    place result;
} routine;

typedef struct lowering {
    program *program;
    term_store *store;
    builder builder;
    const front_settings *settings;
    surroundings *around;
    budget *budget;
    LLVMModuleRef module;
    LLVMContextRef context;
    LLVMTargetDataRef data;
    frame *frame;
    bool is_cut_off; /* no way leads to where the builder stands */

    TABLE(uint32_t) objects, layouts, files;
    reference_vec unfilled; /* globals whose images are still to be made */
    TABLE(bool) surveyed;
    TABLE(LLVMValueRef) records; /* the metadata of locals, by their allocations */
    TABLE(LLVMValueRef) cycles;  /* the branches that lead back, by their blocks */
    TABLE(routine) routines;
    reference_vec pointed_to;     /* the functions whose addresses are taken */
    uint32_t error_number, token; /* the objects for `errno` and `strtok`, or 0 */
} lowering;

/* debug.c: what the debug records say. Metadata is passed as values, and may be NULL. */

const char *name_of(LLVMValueRef v);
bool is_named(LLVMValueRef v, const char *prefix);
LLVMValueRef attachment(const lowering *l, LLVMValueRef v, const char *kind);
LLVMValueRef metadata_part(LLVMValueRef node, unsigned position);
uint32_t function_name(lowering *l, LLVMValueRef function);
site site_of_function(lowering *l, LLVMValueRef function);

/* Of an instruction with no location, the builder's. */
site site_of(lowering *l, LLVMValueRef instruction);
site site_at(lowering *l, LLVMMetadataRef location);
uint32_t scope_of(lowering *l, LLVMMetadataRef scope);

/* Returns NONE if it is not known. */
uint32_t layout_of(lowering *l, LLVMValueRef type);
uint32_t layout_pointed_to(lowering *l, LLVMValueRef record);

/* The type of the result at position 0, and of the parameters after it. */
LLVMValueRef type_in_signature(const lowering *l, LLVMValueRef function, unsigned position);

/* What the record of a variable says. */
typedef struct description {
    uint32_t name, layout, declaration;
} description;

description describe_variable(lowering *l, LLVMValueRef record, bool is_local);

/* values.c */

value value_of(lowering *l, LLVMValueRef v);
value operand_of(lowering *l, LLVMValueRef user, unsigned position);
uint32_t bits_of(const lowering *l, LLVMTypeRef type);
bool is_pointer(LLVMTypeRef type);
bool is_integer(LLVMTypeRef type);
bool is_float(LLVMTypeRef type);
bool is_scalar(LLVMTypeRef type);

/* The type of a variable for a number. */
word word_for(const lowering *l, LLVMTypeRef type, bool is_signed);
value number_value(term t, uint32_t bits, bool is_signed);
value truth_value(term formula);
value pointer_value(const lowering *l, term block, term offset);
value pointer_at_address(const lowering *l, term address);
value moved_by(const lowering *l, value at, term bytes);

/* The formula that a pointer is into no object, and its offset is its address. */
term is_bare_address(const builder *b, value v);

/* Any value of a type. A run that uses it shows nothing. */
value inexact_value(lowering *l, LLVMTypeRef type, const char *what);

/* Gives a value that is an address, or bytes, one of the other views. */
value plain_value(lowering *l, value v, LLVMTypeRef type);
term as_number(lowering *l, value v, bool is_signed);
term as_raw(lowering *l, value v);
term as_truth(lowering *l, value v);

/* Which reading of an integer is likely to need the fewest conversions. */
bool seems_signed(lowering *l, LLVMValueRef v);

/* `like` gives the name, the function, the declaration, the owner and whether it is hidden. */
place make_place(lowering *l, LLVMTypeRef type, bool is_signed, variable like);
place make_temporary(lowering *l, LLVMTypeRef type, bool is_signed);
void place_set(lowering *l, place to, value v);
value place_get(lowering *l, place from);

/* Ends the way here. */
void end_at(lowering *l, uint32_t node);
void end_run(lowering *l);
value unsupported(lowering *l, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* globals.c */

/* Of a pointer to a stream. */
enum { STREAM_OFFSET = -1 };

value global_pointer(lowering *l, LLVMValueRef global);
void fill_globals(lowering *l);
uint32_t add_hidden_global(lowering *l, const char *name, uint64_t size);

/* arithmetic.c */

value lower_binary(lowering *l, LLVMOpcode op, LLVMValueRef v);
value lower_cast(lowering *l, LLVMOpcode op, LLVMValueRef v);
term shift_by(lowering *l, bool is_left, term t, term count, uint32_t bits);

/* `known` where a condition holds, and else a number that is not modelled. */
term known_if(lowering *l, term condition, term known, word type, const char *what);

/* comparison.c */

value lower_comparison(lowering *l, LLVMValueRef v);
value lower_selection(lowering *l, LLVMValueRef v);

/* floating.c */

value lower_floating(lowering *l, LLVMOpcode op, LLVMValueRef v);

/* slots.c: locals. */

void survey_function(lowering *l, LLVMValueRef function);
void prepare_locals(lowering *l);

/* A block is named after the pointer that gets it, or else after its line. */
description describe_block(lowering *l, LLVMValueRef allocation);
slot *variable_slot(lowering *l, LLVMValueRef address);
value lower_allocation(lowering *l, LLVMValueRef instruction);

/* Room on the stack until the function returns, for an instruction or a parameter. */
value allocate_local(lowering *l, LLVMValueRef owner, term bytes);
value load_slot(lowering *l, const slot *s);
void store_slot(lowering *l, const slot *s, value v);
void start_life(lowering *l, LLVMValueRef address);
void end_life(lowering *l, LLVMValueRef address);
void declare_local(lowering *l, LLVMValueRef record_call);
void restore_stack(lowering *l, LLVMValueRef saved);
void release_locals(lowering *l);

/* access.c: memory. */

term allocate(lowering *l, uint32_t which, term bytes, term chained);
uint32_t add_block_object(lowering *l, storage kind, description named);
value lower_element(lowering *l, LLVMValueRef v);
value lower_load(lowering *l, LLVMValueRef instruction);
void lower_store(lowering *l, LLVMValueRef instruction);

/* Whether an instruction is one of those that make up an access to a bit-field, and is done with
 * the load or the store. */
bool is_part_of_field(LLVMValueRef instruction);
void check_access(lowering *l, operation check, value at, term bytes);
term fits_in_memory(const lowering *l, term bytes);

/* The formula that some bytes are set, or the `part` of them if that has bits. */
term is_set(lowering *l, value at, term bytes, word part, uint32_t first_bit);
word part_for(const lowering *l, LLVMTypeRef type, bool is_signed);

/* These have no checks. */
value load_plainly(lowering *l, value at, word part, uint32_t first_bit);
void store_plainly(lowering *l, value at, value v, word part, uint32_t first_bit);
void copy_bytes(lowering *l, value to, value from, term bytes);
void scramble(lowering *l, value at, term bytes);
value make_bytes(lowering *l, LLVMTypeRef type);

/* control.c */

/* Lowers a body in a frame that has its function, call, argument and `is_used`. */
value lower_body(lowering *l, frame *f, const value_vec *arguments);

/* The node of the error that a call is, or NONE. */
uint32_t error_of_call(lowering *l, LLVMValueRef call, LLVMValueRef callee);
uint32_t assertion_node(lowering *l, site cause);

/* call.c */

value lower_call(lowering *l, LLVMValueRef call);
LLVMValueRef callee_of(LLVMValueRef call);
LLVMAttributeRef attribute_of(LLVMValueRef call_or_function, unsigned position, const char *name);
bool is_signed_in_signature(lowering *l, LLVMValueRef function, unsigned position);
void lower_routines(lowering *l);

/* Whatever a function without a body may do to what it can reach. */
void let_escape(lowering *l, const value_vec *arguments);

/* Where a call stands among the arguments of others. */
uint32_t argument_of(lowering *l, LLVMValueRef call);

/* external.c: functions without a body. */

/* What <conifer_verify.h> calls. */
static const char invariant_failure[] = "__conifer_invariant_fails";

bool is_among(const char *name, const char *list);
bool is_error_function(const lowering *l, const char *name);
bool is_assumption(const char *name);
void mark_assumption(lowering *l, node_kind end);
void assume(lowering *l, term formula);
value call_external(lowering *l, LLVMValueRef call, LLVMValueRef function);
value read_input(lowering *l, LLVMTypeRef type, bool is_signed, edge e);
const char *c_type(LLVMTypeRef type, bool is_signed);
void list_externals(lowering *l);

/* intrinsic.c */

value call_intrinsic(lowering *l, LLVMValueRef call, const char *name);
value absolute_value(lowering *l, value v);
