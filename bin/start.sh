# shellcheck shell=sh
# Turns the shell that has loaded this file into the coordinator, and has the first worker boot beside it.
# src/coordinator/early-worker.ts takes that worker over. Where there is none, the coordinator starts its own.
# A variable that is set here could be one of the user's, so all have launchtest's name.

# The caller may have a use for these, such as a lock.
descriptors_are_free() {
  for LAUNCHTEST_FD in 3 4 5 6 7 8 9; do
    [ ! -e "/proc/self/fd/$LAUNCHTEST_FD" ] || return
  done
}

# Opens a pipe, to read from descriptor $1 and write to $2. A here-document is the only pipe that a shell can keep.
open_pipe() {
  eval "command exec $1<<END

END" || return
  [ -p "/proc/self/fd/$1" ] && eval "read -r _ <&$1 && command exec $2>/proc/self/fd/$1"
}

# A shell drops the variables whose names it cannot spell. /proc still shows them for a fork, until descriptor 9 closes.
keep_environment() {
  open_pipe 8 9 || return
  (
    exec <&8 >/dev/null 2>&1 9>&-
    read -r _
  ) &
  LAUNCHTEST_KEEPER=$!
  exec 8<&-
}

# As `newRunMark` and `workerMark` in src/process/marks.ts make them.
draw_marks() {
  read -r LAUNCHTEST_UUID </proc/sys/kernel/random/uuid || return
  LAUNCHTEST_RUN=$((100000000000 + 0x${LAUNCHTEST_UUID##*-} % 800000000000))
  LAUNCHTEST_WORKER=${LAUNCHTEST_RUN}000001
}

# The coordinator reads events from descriptor 3, writes commands to 4, and reads output from 5.
start_worker() {
  open_pipe 3 6 && open_pipe 7 4 && open_pipe 5 8 || return
  LAUNCHTEST_MARKS=${LAUNCHTEST_MARKS:+$LAUNCHTEST_MARKS }$LAUNCHTEST_WORKER \
    /usr/bin/setsid /usr/bin/prlimit "--locks=$LAUNCHTEST_WORKER:" -- "$@" \
    >&8 2>&8 3>&6 4<&7 5<&- 6>&- 7<&- 8>&- 9>&- &
  export LAUNCHTEST_EARLY_WORKER="$LAUNCHTEST_RUN $! $LAUNCHTEST_KEEPER"
  exec 6>&- 7<&- 8>&-
}

# Takes the Node.js to use, the folder of the installation, and then the user's words.
start_launchtest() {
  if [ -x /usr/bin/setsid ] && [ -x /usr/bin/prlimit ] && descriptors_are_free; then
    keep_environment && draw_marks && start_worker "$1" "$2/dist/worker.cjs" ||
      exec 3<&- 4>&- 5<&- 6>&- 7<&- 8>&- 9>&-
  fi
  LAUNCHTEST_NODE=$1
  LAUNCHTEST_PROGRAM=$2/bin/launchtest.js
  shift 2
  exec "$LAUNCHTEST_NODE" "$LAUNCHTEST_PROGRAM" "$@"
}
