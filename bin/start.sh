# shellcheck shell=sh
# Turns the shell that has loaded this file into the coordinator, and has the first worker boot beside it.
# src/coordinator/early-worker.ts takes that worker over. Where there is none, the coordinator starts its own.
# A variable that is set here could be one of the user's, so all have launchtest's name.

# A shell can name only these descriptors. The caller may have a use for some, such as a lock.
find_free_descriptors() {
  LAUNCHTEST_FREE=
  for LAUNCHTEST_FD in 9 8 7 6 5 4 3; do
    [ -e "/proc/self/fd/$LAUNCHTEST_FD" ] || LAUNCHTEST_FREE="$LAUNCHTEST_FREE $LAUNCHTEST_FD"
  done
}

# Opens a pipe, to write to descriptor $1 and read from $2. A here-document is the only pipe that a shell can keep.
open_pipe() {
  eval "command exec $2<<END

END" || return
  [ -p "/proc/self/fd/$2" ] && eval "read -r _ <&$2 && command exec $1>/proc/self/fd/$2"
}

# A shell drops the variables whose names it cannot spell. The keeper is a fork for which /proc still shows them.
# It waits on a pipe, so it does not outlive the coordinator. Takes free descriptors, and leaves the first one open.
start_keeper() {
  [ $# -ge 2 ] || return
  if open_pipe "$1" "$2"; then
    (
      eval "exec <&$2 >/dev/null 2>&1 $1>&-"
      read -r _
    ) &
    LAUNCHTEST_KEEPER=$!
  fi
  eval "exec $2<&-"
}

may_start_worker() {
  # The port of a debugger is to go to the coordinator.
  case ${NODE_OPTIONS-} in *--inspect*) return 1 ;; esac
  [ "$LAUNCHTEST_FREE" = ' 9 8 7 6 5 4 3' ] && [ -x /usr/bin/setsid ] && [ -x /usr/bin/prlimit ]
}

# As `newRunMark` and `workerMark` in src/process/marks.ts make them.
draw_marks() {
  read -r LAUNCHTEST_UUID </proc/sys/kernel/random/uuid || return
  LAUNCHTEST_RUN=$((100000000000 + 0x${LAUNCHTEST_UUID##*-} % 800000000000))
  LAUNCHTEST_WORKER=${LAUNCHTEST_RUN}000001
}

#           the coordinator's end   the worker's end, here   and there
# events    3                       6                        3
# commands  4                       7                        4
# output    5                       8                        1 and 2
start_worker() {
  if open_pipe 6 3 && open_pipe 4 7 && open_pipe 8 5; then
    LAUNCHTEST_MARKS=${LAUNCHTEST_MARKS:+$LAUNCHTEST_MARKS }$LAUNCHTEST_WORKER \
      /usr/bin/setsid /usr/bin/prlimit "--locks=$LAUNCHTEST_WORKER:" -- "$@" \
      >&8 2>&8 3>&6 4<&7 5<&- 6>&- 7<&- 8>&- 9>&- &
    export LAUNCHTEST_EARLY_WORKER="$LAUNCHTEST_RUN $!"
  fi
  exec 6>&- 7<&- 8>&-
}

# Takes the Node.js to use, the folder of the installation, and then the user's words.
start_launchtest() {
  find_free_descriptors
  # shellcheck disable=SC2086
  start_keeper $LAUNCHTEST_FREE
  may_start_worker && draw_marks && start_worker "$1" "$2/dist/worker.cjs"
  export LAUNCHTEST_KEEPER
  LAUNCHTEST_NODE=$1
  LAUNCHTEST_PROGRAM=$2/bin/launchtest.js
  shift 2
  exec "$LAUNCHTEST_NODE" "$LAUNCHTEST_PROGRAM" "$@"
}
