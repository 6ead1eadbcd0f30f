"""The Language Server Protocol, on pygls."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from lrpdsl import __version__
from lrpdsl.editor.server import answers
from lrpdsl.editor.server.colouring import LEGEND, semantic_tokens
from lrpdsl.editor.server.documents import Document
from lrpdsl.editor.server.session import Checked, EditingSession

AT_CURSOR = {
    types.TEXT_DOCUMENT_COMPLETION: answers.completion,
    types.TEXT_DOCUMENT_HOVER: answers.hover,
    types.TEXT_DOCUMENT_DEFINITION: answers.definition,
}
OPTIONS = {types.TEXT_DOCUMENT_COMPLETION: types.CompletionOptions(trigger_characters=list('.`"/'))}


def build(extensions: Sequence[Any]) -> LanguageServer:
    # Whole texts, since pygls would apply a change to the wrong line after a form feed.
    whole = types.TextDocumentSyncKind.Full
    server = LanguageServer("lrpc", __version__, text_document_sync_kind=whole)

    def publish(checked: Checked) -> None:
        document, found = checked.document, answers.diagnostics(checked)
        server.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(document.uri, found, document.version)
        )

    session = EditingSession(extensions, publish)

    def update(uri: str, typed: bool = False) -> None:
        workspace = server.workspace
        opened = workspace.get_text_document(uri)
        # A text that was never saved reads its files from the workspace.
        path = to_fs_path(uri) or str(Path(workspace.root_path or "", f"{opened.filename}.lrp"))
        document = Document(uri, path, opened.source, opened.version, workspace.position_codec)
        session.update(uri, document, typed=typed)

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        update(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        update(params.text_document.uri, typed=True)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        update(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        session.update(uri, None)
        server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def answer_at_cursor(method: str) -> None:
        @server.feature(method, OPTIONS.get(method))
        async def asked(params: Any) -> Any:
            document = session.documents.get(params.text_document.uri)
            arguments = AT_CURSOR[method], document, params.position, session.extensions
            return document and await session.run(answers.at_cursor, *arguments)

    for method in AT_CURSOR:
        answer_at_cursor(method)

    @server.feature(
        types.TEXT_DOCUMENT_CODE_ACTION,
        types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix]),
    )
    def fixes(params: types.CodeActionParams) -> list[types.CodeAction]:
        checked = session.checked.get(params.text_document.uri)
        now = session.documents.get(params.text_document.uri)
        is_current = checked and now and checked.document.written == now.written
        return answers.quick_fixes(checked, params.range) if checked and is_current else []

    @server.feature(types.TEXT_DOCUMENT_FORMATTING)
    async def formatting(params: types.DocumentFormattingParams) -> Any:
        document = session.documents.get(params.text_document.uri)
        return document and await session.run(answers.formatting, document, session.extensions)

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, LEGEND)
    async def colours(params: types.SemanticTokensParams) -> Any:
        document = session.documents.get(params.text_document.uri)
        return document and await session.run(semantic_tokens, document)

    return server


def take_streams() -> tuple[Any, Any]:
    """Standard input and output, moved to where nothing else reads or prints."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return incoming, outgoing
