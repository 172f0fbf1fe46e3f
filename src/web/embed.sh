#!/bin/sh
# embed.sh NAME FILE...: print C that defines NAME (see assets.h) as these files, joined.
#
# A report is one file, so JavaScript modules are joined into one and lose their imports. Hence each
# must follow those that it imports, and no two in a page may declare the same top-level name.
set -eu
name=$1
shift

text=$(sed -e '/^import .*;$/d' -e '/^import {$/,/^} from /d' "$@")
echo '#include "src/web/assets.h"'
echo "const char ${name}[] = {"
printf '%s\n' "$text" | od -A n -v -t x1 | sed "s/ *\([0-9a-f][0-9a-f]\)/'\\\\x\1',/g"
echo '0};'
