[% import "steps.txt" as step %]
[% if is_handout %]
# Runs the public tests of each assignment on each push.
check:
[% else %]
# Validates every assignment on each push. Keep this project private: it holds the solutions.
# `grader init --ci .` writes this file again, from [install] in grader.toml.
validate:
[% endif %]
  image: [[ "rust:latest" if needs_rust or not install.release else "buildpack-deps:stable-curl" ]]
[% if not install.release %]
  cache:
    key: grader
    when: always
    paths: [.grader]
[% endif %]
  script:
[% if needs_prolog %]
    - |
      [[ step.install_prolog("") | indent(6) ]]
[% endif %]
    - |
[% if install.release %]
      [[ step.download(".grader") | indent(6) ]]
[% else %]
[% if not install.git %]
      [[ step.need_variable("") | indent(6) ]]
[% endif %]
      [[ step.build(".grader") ]]
[% endif %]
[% if is_handout %]
    - |
      status=0
      for folder in assignments/*/; do
        name="$(basename "$folder")"
        .grader/bin/grader check --format junit -- "$name" > "junit-$name.xml" || status=$?
      done
      exit "$status"
  artifacts:
    when: always
    reports:
      junit: junit-*.xml
[% else %]
    - .grader/bin/grader validate
[% endif %]
