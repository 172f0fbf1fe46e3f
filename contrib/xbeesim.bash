# Bash completion for xbeesim. It asks the program for its commands, options and protocols.
# shellcheck shell=bash

_xbeesim_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_xbeesim() {
    local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]}
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _xbeesim_offer "$("$program" --help | awk '/^  [a-z]/ { print $1 }') --help --version"
    elif [[ $word == -* ]]; then
        _xbeesim_offer "$("$program" "$command" --help 2>/dev/null |
            grep -oE '^ +(-., )?--[a-z-]+' | grep -oE -- '--.*') --help"
    elif [[ $before == --protocol || $before == protocols ]]; then
        _xbeesim_offer "$("$program" protocols | awk '$1 ~ /-[0-9]+$/ { print $1 }')"
    elif [[ $before == ctl ]]; then
        _xbeesim_offer "status watch stop start_game end_game ping pair send cut restore"
    fi
}

# Where nothing is offered, file names are.
complete -o default -F _xbeesim xbeesim
