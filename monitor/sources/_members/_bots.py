"""Bots that can be told by their names. A name that a person could have, like Jenkins or Claude, is none."""

import re

from monitor.sources._identities import BOT_MARK

_NAMES = frozenset(
    """
    allcontributors, all-contributors, amplify-bot, appveyor, appveyorbot, asfbot, asfgit, automoderator,
    autofix-ci, azure-pipelines, azure pipelines, bors, bors-servo, buildbot, chanserv, circleci,
    claassistant, cla-assistant, codecov, codecov-commenter, codecov-io, coderabbitai, coveralls, crowdin bot,
    dependabot, dependabot-preview, dependabot bot, depfu, discobot, elasticmachine, github action,
    github actions, github actions bot, github-actions, githubactions, gitlab ci, gitlab-ci, gitlab bot,
    googlebot, greenkeeper, greenkeeperio-bot, hadoop qa, hosted weblate, imgbot, imgbotapp, mee6, mergify,
    netlify, nickserv, notification bot, openstack proposal bot, pre-commit-ci, pytorchmergebot, remindmebot,
    renovate, renovate bot, renovatebot, restyled.io, rust-highfive, rustbot, scala steward, scala-steward,
    semantic-release, sonarcloud, sonarqubecloud, supybot, transifex, translatewiki.net, travis ci,
    travis-ci, ubottu, vercel, weblate, welcome bot, whitesource renovate, zulipbot
    """.replace("\n    ", " ")
    .strip()
    .split(", ")
)
_ADDRESSES = frozenset(
    """
    action@github.com actions@github.com github-actions@github.com support@dependabot.com
    bot@renovateapp.com renovate@whitesourcesoftware.com noreply@weblate.org hosted@weblate.org
    support+bot@crowdin.com l10n-bot@translatewiki.net bors@rust-lang.org imgbothelp@gmail.com
    support@greenkeeper.io bot@snyk.io builds@travis-ci.com builds@travis-ci.org deploy@travis-ci.org
    """.split()
)
_ASSISTANT_NAMES = frozenset(
    """
    chatgpt-codex-connector, claude code, copilot, copilot-pull-request-reviewer, copilot-swe-agent,
    cursor agent, cursoragent, devin-ai-integration, gemini-code-assist, github copilot, openhands
    """.replace("\n    ", " ")
    .strip()
    .split(", ")
)
_ASSISTANT_ADDRESSES = frozenset(
    """
    noreply@anthropic.com claude@anthropic.com cursoragent@cursor.com copilot@github.com codex@openai.com
    noreply@openai.com noreply@aider.chat aider@aider.chat openhands@all-hands.dev amp@ampcode.com
    noreply@opencode.ai agent@warp.dev qwen-coder@alibabacloud.com junie@jetbrains.com
    """.split()
)
_LOGIN = re.compile(r"(?:\d+\+)?(.+)@users\.noreply\.github\.com")
_HANDLE = re.compile(r"@?(?:[^\s@]+(?<!\ble)[-_](?:ro)?bot|(?:project|group)_\d+_bot\w*)(?:[@:]\S+)?")
_MARKED = re.compile(re.escape(BOT_MARK) + r"(@.*)?\Z", re.DOTALL)


def why_bot(name: str) -> str | None:
    """Why this name or address is a bot's, or None."""
    name = name.lower()
    if "@users." in name and (login := _LOGIN.fullmatch(name)):
        name = login[1]
    if name in _ASSISTANT_NAMES or name in _ASSISTANT_ADDRESSES:
        return "an AI assistant"
    if name in _NAMES or name in _ADDRESSES:
        return "a well-known bot"
    if "bot" not in name:
        return None
    if _MARKED.search(name):
        return "marked as a bot"
    return "named as a bot" if _HANDLE.fullmatch(name) else None
