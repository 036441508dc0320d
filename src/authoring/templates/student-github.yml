# Checks every assignment on each push. Set the variable GRADER_GIT, on the repository or its
# organisation, to the git URL that the course gives for the grader.
name: grader
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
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
      - name: Run the public tests
        run: |
          status=0
          for folder in assignments/*/; do
            ~/grader/bin/grader check "$(basename "$folder")" --format github || status=$?
          done
          exit $status
