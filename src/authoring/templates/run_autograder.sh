#!/usr/bin/env bash
# Gradescope copies this to /autograder and runs it for each submission.
root="$(cd "$(dirname "$0")" && pwd)"
[ -d "$root/source" ] || root="$(dirname "$root")"
cd "$root" || exit 2
mkdir -p results
rm -f results/results.json

# Without Landlock, a student's code runs as a user of its own, and can read whatever every user can.
# The metadata holds the results of earlier submissions.
for secret in source results submission submission_metadata.json; do
    [ ! -e "$secret" ] || chmod go= "$secret" || exit 2
done

report="$(bash source/grader --course source/course check @ASSIGNMENT@ submission --format gradescope @OPTIONS@)"
status=$?

# With no report, Gradescope shows a failure of the autograder, which is the truth, and not a zero.
if [ "$status" -gt 1 ] || [ -z "$report" ]; then
    exit 2
fi
printf '%s\n' "$report" > results/results.json
