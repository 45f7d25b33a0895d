# shellcheck shell=bash
# Bash completion. It asks the program for commands, options and models, so it cannot fall behind.
_sicp2mqtt() {
    local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
    local previous=${COMP_WORDS[COMP_CWORD - 1]} choices=
    if [ "$COMP_CWORD" -eq 1 ]; then
        choices="$("$program" --help | sed -n 's/^  \([a-z-]*\)  *[A-Z].*/\1/p') --help --version"
    elif [ "$previous" = --model ] || [ "$previous" = models ] && [[ $word != -* ]]; then
        choices=$("$program" models | cut -d' ' -f1)
    elif [ "$previous" = --port ] && [ -z "$word" ]; then
        choices=$("$program" ports 2>/dev/null | grep -o '/dev/[^ ]*')
    elif [ "$previous" = home-assistant ] && [[ $word != -* ]]; then
        choices="package dashboard"
    elif [ "$previous" = backup ] && [[ $word != -* ]]; then
        choices="begin end"
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _sicp2mqtt sicp2mqtt
