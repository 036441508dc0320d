# Checks every assignment on each push. Set the CI/CD variable GRADER_GIT, on the project or its
# group, to the git URL that the course gives for the grader.
check:
  image: rust:latest
  cache:
    key: grader
    when: always
    paths: [.grader]
  script:
    - cargo install --locked --root .grader --git "$GRADER_GIT"
    - |
      status=0
      for folder in assignments/*/; do
        name="$(basename "$folder")"
        .grader/bin/grader check "$name" --format junit > "junit-$name.xml" || status=$?
      done
      exit $status
  artifacts:
    when: always
    reports:
      junit: junit-*.xml
