# Every key, with its default. Only `networks` is needed, and of a network only `name` and its source.
# Relative paths start from this file. Durations take s, m, h, d and w.
# A secret is text, {env: NAME} or {file: PATH}; it never reaches a log, a page or a metric.
#
#   nop-monitor simulate -o config/interactions.csv
#   nop-monitor check --config config/monitor.yaml
#   nop-monitor run --config config/monitor.yaml

listen: 127.0.0.1:21802       # beyond loopback, see `access`
data_dir: ./data              # holds monitor.db
poll: 1m                      # how often sources are read
# workers: 4                  # threads that measure windows; by default one for each core
# cluster: tcp://dask:8786    # measure on a Dask cluster instead
# hash_names_with: {env: NOP_NAME_KEY}   # store keyed hashes in place of names; cannot be undone

networks:
  - name: forum
    source:
      path: interactions.csv  # a file, folder, glob or repository; docs/sources.md has the other keys
    window: 28d               # left out, it is chosen from the data once and remembered
    step: 7d                  # left out, a quarter of the window
    clock: data               # a window closes when a later interaction arrives; the default, wall, closes
                              # it on time, and so also notices a community that has fallen silent
    # retention: 730d         # drop older snapshots and their interactions; by default all are kept
    # redundancy: true        # also track the neighbour-redundancy ratio
    # notes:                  # your own dated notes, which the page shows in the life story
    #   - {at: 2022-03-01, text: Moved to the new forum}
    # teams:                  # communities to grow from seed members, each with its own metrics
    #   - {name: docs, seeds: [member1, member2], limit: 50}
    # thresholds:             # docs/method.md explains them
    #   retention: {enter: 0.70, leave: 0.65}
    #   reciprocity: {enter: 0.20, leave: 0.16}
    #   structure_gain: {enter: 0.06, leave: 0.04}
    #   persistence: {enter: 0.25, leave: 0.18}
    #   continuity: {enter: 0.20, leave: 0.12}
    #   min_members: 10
    #   min_ties: 15
    #   dormant_below: 0.10
    #   dormant_after: 7d
    #   shift_drop: 0.15

  # - name: project
  #   sources:                # several make one community; docs/connectors.md has gitlab, zulip and matrix too
  #     - {git: https://example.org/project.git}
  #     - {github: owner/repo, token: {env: GITHUB_TOKEN}}   # and `url` for GitHub Enterprise
  #     - {discourse: https://forum.example.org, token: {env: DISCOURSE_API_KEY}, user: reader}

  # - name: chat
  #   source: {push: true}    # POST /api/v1/networks/chat/interactions

# alerts:
#   - webhook: http://127.0.0.1:9000/hook
#     secret: {env: NOP_WEBHOOK_SECRET}   # sign as Standard Webhooks
#   - apprise: {env: NOP_SLACK_URL}       # Slack, Teams, Discord, e-mail and more
#     name: leads                         # with a name, waiting alerts survive a change of address
#     networks: [forum]                   # by default, all
#     events: [transition, decline]       # docs/alerts.md lists all; by default, transitions only
#     digest: weekly                      # or monthly; by default, none
#     member_names: true                  # name the members at the centre of what changed; by default not

# access:
#   read_token: {env: NOP_READ_TOKEN}     # needed for the page and the API once it is set
#   push_token: {env: NOP_PUSH_TOKEN}     # always needed for pushing
#   public: false                         # true lets anyone who can connect read members' names
