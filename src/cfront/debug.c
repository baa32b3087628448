/* The C interface of LLVM has no names for most parts of a record, so they go by position. */
#include "cfront/lowering.h"

#include <unistd.h>

enum {
    VARIABLE_NAME = 1,
    VARIABLE_TYPE = 3,
    BLOCK_SCOPE = 1,
    FUNCTION_NAME = 2,
    FUNCTION_TYPE = 4
};
enum { TYPE_NAME = 2, TYPE_BASE = 3, TYPE_ELEMENTS = 4, MAX_NESTING = 100 };

/* The tags of DWARF. */
enum {
    TAG_ARRAY = 0x01,
    TAG_MEMBER = 0x0d,
    TAG_POINTER = 0x0f,
    TAG_STRUCT = 0x13,
    TAG_UNION = 0x17,
    TAG_BASE = 0x24
};

const char *name_of(LLVMValueRef v)
{
    size_t length = 0;
    return LLVMGetValueName2(v, &length);
}

bool is_named(LLVMValueRef v, const char *prefix)
{
    return !strncmp(name_of(v), prefix, strlen(prefix));
}

static LLVMValueRef as_value(const lowering *l, LLVMMetadataRef node)
{
    return node ? LLVMMetadataAsValue(l->context, node) : NULL;
}

LLVMValueRef attachment(const lowering *l, LLVMValueRef v, const char *kind)
{
    unsigned wanted = LLVMGetMDKindIDInContext(l->context, kind, (unsigned)strlen(kind));
    if (LLVMIsAInstruction(v))
        return LLVMGetMetadata(v, wanted);
    size_t count = 0;
    LLVMValueMetadataEntry *all = LLVMGlobalCopyAllMetadata(v, &count);
    LLVMValueRef found = NULL;
    for (unsigned i = 0; i < count; i++)
        if (LLVMValueMetadataEntriesGetKind(all, i) == wanted)
            found = as_value(l, LLVMValueMetadataEntriesGetMetadata(all, i));
    LLVMDisposeValueMetadataEntries(all);
    return found;
}

static reference_vec list_parts(LLVMValueRef node)
{
    reference_vec parts = {0};
    vec_fill(&parts, node ? LLVMGetMDNodeNumOperands(node) : 0, 0);
    if (parts.size)
        LLVMGetMDNodeOperands(node, parts.data);
    return parts;
}

LLVMValueRef metadata_part(LLVMValueRef node, unsigned position)
{
    reference_vec parts = list_parts(node);
    LLVMValueRef part = position < parts.size ? parts.data[position] : NULL;
    vec_clear(&parts);
    return part;
}

static uint32_t name_in(lowering *l, LLVMValueRef node, unsigned position)
{
    LLVMValueRef part = metadata_part(node, position);
    unsigned length = 0;
    const char *letters = part ? LLVMGetMDString(part, &length) : NULL;
    if (!letters || !length)
        return NONE;
    text name = {0};
    vec_append(&name, letters, length);
    uint32_t number = program_name(l->program, text_string(&name));
    vec_clear(&name);
    return number;
}

/* Linking renames a static function whose name is taken. */
uint32_t function_name(lowering *l, LLVMValueRef function)
{
    uint32_t name = name_in(l, as_value(l, LLVMGetSubprogram(function)), FUNCTION_NAME);
    return name == NONE ? program_name(l->program, name_of(function)) : name;
}

/* A file that was compiled in a folder of its own is named from the present one, if it lies there.
 */
static uint32_t file_name(lowering *l, LLVMMetadataRef file)
{
    if (!file || table_has(&l->files, file))
        return file ? *table_at(&l->files, file) : 0;
    unsigned length = 0, folder_length = 0;
    const char *name = LLVMDIFileGetFilename(file, &length),
               *folder = LLVMDIFileGetDirectory(file, &folder_length);
    text path = {0};
    bool is_elsewhere = folder_length > 1 && length && name[0] != '/';
    if (is_elsewhere)
        text_format(&path, "%.*s/", (int)folder_length, folder);
    vec_append(&path, name, length);
    char *here = is_elsewhere ? getcwd(NULL, 0) : NULL;
    const char *whole = text_string(&path);
    bool is_below = here && strstr(whole, here) == whole && whole[strlen(here)] == '/';
    table_put(&l->files, file, program_name(l->program, whole + (is_below ? strlen(here) + 1 : 0)));
    free(here);
    vec_clear(&path);
    return vec_last(&l->files.items);
}

site site_of_function(lowering *l, LLVMValueRef function)
{
    LLVMMetadataRef record = LLVMGetSubprogram(function);
    return (site){.file = record ? file_name(l, LLVMDIScopeGetFile(record)) : 0,
                  .function = function_name(l, function),
                  .line = record ? LLVMDISubprogramGetLine(record) : 1,
                  .column = 1};
}

site site_at(lowering *l, LLVMMetadataRef location)
{
    if (!location || !LLVMDILocationGetLine(location))
        return l->builder.site;
    return (site){.file = file_name(l, LLVMDIScopeGetFile(LLVMDILocationGetScope(location))),
                  .function = l->frame->name,
                  .line = LLVMDILocationGetLine(location),
                  .column = LLVMDILocationGetColumn(location)};
}

site site_of(lowering *l, LLVMValueRef instruction)
{
    return site_at(l, LLVMInstructionGetDebugLoc(instruction));
}

uint32_t scope_of(lowering *l, LLVMMetadataRef scope)
{
    index_vec *enclosing = &l->program->source.enclosing;
    uint32_t first = enclosing->size;
    while (scope && !table_has(&l->frame->scopes, scope)) {
        table_put(&l->frame->scopes, scope, enclosing->size);
        vec_push(enclosing, enclosing->size + 1);
        scope = LLVMGetMetadataKind(scope) == LLVMDISubprogramMetadataKind
                    ? NULL
                    : LLVMValueAsMetadata(metadata_part(as_value(l, scope), BLOCK_SCOPE));
    }
    uint32_t known = scope ? *table_at(&l->frame->scopes, scope) : NONE;
    if (first == enclosing->size)
        return known;
    vec_last(enclosing) = known;
    return first;
}

static unsigned tag_of(LLVMValueRef type)
{
    return LLVMGetDINodeTag(LLVMValueAsMetadata(type));
}

/* Looks through typedefs, qualifiers and enumerations. */
static LLVMValueRef bare_type(LLVMValueRef type)
{
    while (type && tag_of(type) != TAG_ARRAY && tag_of(type) != TAG_POINTER &&
           tag_of(type) != TAG_STRUCT && tag_of(type) != TAG_UNION && tag_of(type) != TAG_BASE)
        type = LLVMGetMetadataKind(LLVMValueAsMetadata(type)) == LLVMDISubroutineTypeMetadataKind
                   ? NULL
                   : metadata_part(type, TYPE_BASE);
    return type;
}

static uint32_t add_layout(lowering *l, layout made)
{
    vec_push(&l->program->source.layouts, made);
    return l->program->source.layouts.size - 1;
}

static uint32_t array_of(lowering *l, uint32_t element, uint64_t count)
{
    uint64_t bits = element == NONE ? 0 : l->program->source.layouts.data[element].bits;
    return add_layout(l, (layout){.kind = LAYOUT_ARRAY, .bits = bits * count, .element = element});
}

static layout scalar_layout(LLVMValueRef type)
{
    char *printed = LLVMPrintValueToString(type);
    layout made = {.kind = tag_of(type) == TAG_POINTER ? LAYOUT_POINTER : LAYOUT_SCALAR,
                   .bits = LLVMDITypeGetSizeInBits(LLVMValueAsMetadata(type)),
                   .is_signed = strstr(printed, "encoding: DW_ATE_signed"),
                   .is_bool = strstr(printed, "encoding: DW_ATE_boolean")};
    LLVMDisposeMessage(printed);
    return made;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_NESTING limits the depth. */

static uint32_t find_layout(lowering *l, LLVMValueRef type, uint32_t depth);

static uint32_t compound_layout(lowering *l, LLVMValueRef type, uint32_t depth)
{
    reference_vec parts = list_parts(metadata_part(type, TYPE_ELEMENTS));
    layout record = {.kind = LAYOUT_RECORD,
                     .bits = LLVMDITypeGetSizeInBits(LLVMValueAsMetadata(type))};
    uint32_t whole = find_layout(l, metadata_part(type, TYPE_BASE), depth);
    for (uint32_t i = parts.size; tag_of(type) == TAG_ARRAY && i--;) {
        LLVMValueRef count = metadata_part(parts.data[i], 0);
        bool is_known = count && LLVMIsAConstantInt(count) && LLVMConstIntGetSExtValue(count) > 0;
        whole = array_of(l, whole, is_known ? LLVMConstIntGetZExtValue(count) : 0);
    }
    VEC_EACH (part, &parts) {
        LLVMMetadataRef own = LLVMValueAsMetadata(*part);
        if (tag_of(*part) == TAG_MEMBER)
            vec_push(
                &record.members,
                (struct member){.name = name_in(l, *part, TYPE_NAME),
                                .layout = find_layout(l, metadata_part(*part, TYPE_BASE), depth),
                                .offset = LLVMDITypeGetOffsetInBits(own),
                                .bits = LLVMDITypeGetSizeInBits(own)});
    }
    vec_clear(&parts);
    return tag_of(type) == TAG_ARRAY ? whole : add_layout(l, record);
}

static uint32_t find_layout(lowering *l, LLVMValueRef type, uint32_t depth)
{
    type = bare_type(type);
    if (!type || depth > MAX_NESTING)
        return NONE;
    if (table_has(&l->layouts, type))
        return *table_at(&l->layouts, type);
    uint32_t made = tag_of(type) == TAG_POINTER || tag_of(type) == TAG_BASE
                        ? add_layout(l, scalar_layout(type))
                        : compound_layout(l, type, depth + 1);
    table_put(&l->layouts, type, made);
    return made;
}

/* NOLINTEND(misc-no-recursion) */

uint32_t layout_of(lowering *l, LLVMValueRef type)
{
    return find_layout(l, type, 0);
}

uint32_t layout_pointed_to(lowering *l, LLVMValueRef record)
{
    LLVMValueRef type = bare_type(metadata_part(record, VARIABLE_TYPE));
    if (!type || tag_of(type) != TAG_POINTER)
        return NONE;
    return array_of(l, layout_of(l, metadata_part(type, TYPE_BASE)), 0);
}

LLVMValueRef type_in_signature(const lowering *l, LLVMValueRef function, unsigned position)
{
    LLVMValueRef type = metadata_part(as_value(l, LLVMGetSubprogram(function)), FUNCTION_TYPE);
    return metadata_part(metadata_part(type, TYPE_BASE), position);
}

description describe_variable(lowering *l, LLVMValueRef record, bool is_local)
{
    description d = {.name = name_in(l, record, VARIABLE_NAME),
                     .layout = layout_of(l, metadata_part(record, VARIABLE_TYPE)),
                     .declaration = NONE};
    LLVMMetadataRef own = record ? LLVMValueAsMetadata(record) : NULL,
                    scope = own ? LLVMDIVariableGetScope(own) : NULL;
    /* The compiler has variables of its own, with no line. */
    if (!own || !LLVMDIVariableGetLine(own))
        d.name = NONE;
    if (d.name == NONE ||
        (!is_local && (!scope || LLVMGetMetadataKind(scope) != LLVMDICompileUnitMetadataKind)))
        return d;
    source *s = &l->program->source;
    vec_push(&s->declarations,
             (declaration){.name = d.name,
                           .scope = is_local ? scope_of(l, scope) : NONE,
                           .site = {.file = file_name(l, LLVMDIVariableGetFile(own)),
                                    .line = LLVMDIVariableGetLine(own)}});
    d.declaration = s->declarations.size - 1;
    return d;
}
