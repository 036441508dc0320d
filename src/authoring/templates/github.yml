[% import "steps.txt" as step %]
[% if is_handout %]
# Runs the public tests of each assignment on each push.
[% else %]
# Validates every assignment on each push. Keep this repository private: it holds the solutions.
# `grader init --ci .` writes this file again, from [install] in grader.toml.
[% endif %]
name: grader
on: [push, pull_request]
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  [[ "check" if is_handout else "validate" ]]:
    runs-on: ubuntu-latest
    timeout-minutes: 30
[% if not install.release and not install.git %]
    env:
      GRADER_GIT: ${{ vars.GRADER_GIT }}
[% endif %]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
[% if needs_prolog %]
      - name: Install SWI-Prolog
        run: |
          [[ step.install_prolog("sudo ") | indent(10) ]]
[% endif %]
[% if install.release %]
      - name: Download the grader
        run: |
          [[ step.download("~/grader") | indent(10) ]]
[% else %]
      - name: Find the grader's commit
        id: source
        run: |
[% if not install.git %]
          [[ step.need_variable("::error::") | indent(10) ]]
[% endif %]
[% set reference = "refs/tags/" ~ install.git.tag if install.git and install.git.tag else "HEAD" %]
          if ! found="$(git ls-remote --exit-code [[ step.repository() ]] [[ reference ]])"; then
            echo "::error::The grader's repository cannot be read, or has no [[ reference ]]. Tell the course's staff."
            exit 1
          fi
          echo "key=grader-$RUNNER_OS-$RUNNER_ARCH-${found:0:40}" >> "$GITHUB_OUTPUT"
      - uses: actions/cache/restore@v5
        id: cache
        with:
          path: ~/grader
          key: ${{ steps.source.outputs.key }}
      - name: Build the grader
        if: steps.cache.outputs.cache-hit != 'true'
        run: |
          [[ step.build("~/grader") ]]
      # Saved now, since the plain cache action saves nothing once a test has failed.
      - uses: actions/cache/save@v5
        if: steps.cache.outputs.cache-hit != 'true'
        with:
          path: ~/grader
          key: ${{ steps.source.outputs.key }}
[% endif %]
[% if is_handout %]
      - id: installed
        run: ~/grader/bin/grader --version
      # One step each, since GitHub keeps ten annotations a step.
[% for name in assignments %]
      - name: [[ name | github_text ]]
        if: ${{ !cancelled() && steps.installed.outcome == 'success' }}
        run: [[ ("~/grader/bin/grader check --format github -- " ~ name | shell_word) | github_text ]]
[% endfor %]
[% else %]
      - run: ~/grader/bin/grader validate
[% endif %]
