# Validates every assignment on each push. Keep this project private: it holds the solutions.
# Set the CI/CD variable GRADER_GIT, on the project or its group, to the grader's git URL.
validate:
  image: rust:latest
  cache:
    key: grader
    when: always
    paths: [.grader]
  script:
    - cargo install --locked --root .grader --git "$GRADER_GIT"
    - .grader/bin/grader validate
