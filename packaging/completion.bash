# Completion of `conifer` for bash. The options come from the program's own help.
_conifer() {
    local line=${COMP_LINE:0:COMP_POINT} task=
    local word=${line##*[[:space:]]}
    [[ ${COMP_WORDS[1]} == verify ]] && task=verify
    COMPREPLY=()
    if [[ $word == --*=* ]]; then
        local values
        values=$("$1" $task --help=all | sed -n "s/^  ${word%%=*}\[\?=\([^] ]*|[^] ]*\).*/\1/p")
        mapfile -t COMPREPLY < <(compgen -W "${values//|/ }" -- "${word#*=}")
    elif [[ $word == -* ]]; then
        local flags
        flags=$("$1" $task --help=all | grep -oE -- '(^  |\[)--[a-z-]+=?' | tr -d ' [' | sort -u)
        mapfile -t COMPREPLY < <(compgen -W "$flags" -- "$word")
        [[ ${COMPREPLY[0]} == *= ]] && compopt -o nospace 2>/dev/null || true
    elif ((COMP_CWORD == 1)); then
        compopt -o filenames 2>/dev/null || true
        mapfile -t COMPREPLY < <(compgen -f -W "eliminate consequences summarize verify cubes merge" -- "$word")
    fi
    return 0
}
complete -o default -F _conifer conifer
