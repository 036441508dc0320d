# Validates every assignment on each push. Keep this repository private: it holds the solutions.
# Set the variable GRADER_GIT, on the repository or its organisation, to the grader's git URL.
name: grader
on: [push, pull_request]
permissions:
  contents: read
jobs:
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: ~/grader
          key: grader-${{ vars.GRADER_GIT }}
      - name: Install the grader
        run: cargo install --locked --root ~/grader --git "$GRADER_GIT"
        env:
          GRADER_GIT: ${{ vars.GRADER_GIT }}
      - run: ~/grader/bin/grader validate
