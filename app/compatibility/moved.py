"""Where the modules of release 0.1.0 are now. Their old names leave out the leading `app.`."""

GROUPED = {
    # New package: the modules that went into it under the same last name.
    "syntagma": "resources nlp.bundled nlp.catalog nlp.neural nlp.formats nlp.text",
    "syntagma.core": "errors nlp.algorithm nlp.arrays nlp.artifact nlp.corpus nlp.references "
    "nlp.metrics.evaluation services.validation services.operations.operation",
    "syntagma.numeric": "nlp.classify.matrices nlp.classify.probability nlp.classify.solvers "
    "nlp.constituency.derivations nlp.parsing.decoders nlp.tagging.chain nlp.tagging.trellis",
    "syntagma.numeric.scores": "nlp.metrics.agreement nlp.metrics.bootstrap",
    "syntagma.text": "nlp.classify.labels nlp.classify.tokens nlp.metrics.cross_validation "
    "nlp.metrics.overlap nlp.parsing.long_sentences nlp.search.analyzer nlp.similarity.word_cache",
    "syntagma.formats.files": "nlp.formats.archives nlp.formats.code_pages nlp.formats.decoding "
    "nlp.formats.streams",
    "syntagma.formats.tables": "nlp.formats.cells nlp.formats.column_names nlp.formats.columns "
    "nlp.formats.delimited nlp.formats.json_rows nlp.formats.json_values nlp.formats.records "
    "nlp.formats.spreadsheet",
    "syntagma.formats.annotations": "nlp.formats.brackets nlp.formats.conllu nlp.formats.iob",
    "syntagma.neural.bilstm": "nlp.neural.encoder nlp.neural.network nlp.neural.word_features "
    "nlp.neural.word_inputs",
    "syntagma.neural.imported": "nlp.transformer.export nlp.transformer.graph "
    "nlp.transformer.network",
    "syntagma.tasks": "nlp.attachment nlp.classify nlp.constituency nlp.lm nlp.parsing nlp.search "
    "nlp.sentiment nlp.similarity nlp.spelling nlp.tagging nlp.words",
    "syntagma.tasks.tokenization": "nlp.text.algorithms nlp.text.bpe nlp.text.max_match "
    "nlp.text.pieces nlp.text.trainable_tokenizer nlp.text.treebank_text nlp.text.ud",
    "syntagma.tasks.similarity": "nlp.search.passages nlp.transformer.importing",
    "syntagma.tasks.classify": "services.operations.evidence",
    "syntagma.tasks.classify.features": "nlp.classify.cooccurrence nlp.classify.examples "
    "nlp.classify.negation nlp.classify.ngrams nlp.classify.selection nlp.classify.vocabulary",
    "syntagma.tasks.classify.linear": "nlp.classify.logistic nlp.classify.naive_bayes "
    "nlp.classify.supervised",
    "syntagma.tasks.classify.lexicons": "nlp.classify.induction nlp.classify.lexicon "
    "nlp.classify.own_lexicon",
    "syntagma.tasks.classify.active": "nlp.classify.dualist nlp.classify.pool "
    "nlp.classify.questions",
    "app.services.support": "services.cache services.registry.loader services.registry.names",
    "app.services.data": "services.datasets services.dataset_statistics services.registry.garbage",
    "app.services.learning": "services.evaluation services.training",
    "app.services.operations": "services.bulk services.warming",
    "app.services.admin": "services.backup services.keys services.startup",
    "app.services.workers": "services.jobs.broker services.jobs.handlers services.jobs.process "
    "services.jobs.runner services.jobs.supervisor services.jobs.worker",
    "app.api.scheduling": "api.compute api.merging",
    "app.api.http": "api.access api.bodies api.dependencies api.problems api.routing api.schemas",
    "app.api.system": "api.health api.metrics api.observation api.openapi api.playground",
    "app.api.registry": "api.aliases api.bulk api.datasets api.jobs api.models api.training "
    "api.transfer",
    "app.api.search": "api.collections",
}

RENAMED = {
    "api.operations.batch": "syntagma.core.requests",
    "cli.plain": "app.compatibility.retired",
    "services.registry.archive": "syntagma.archive",
    "api.collections_search": "app.api.search.queries",
    "nlp.classify.linear": "syntagma.tasks.classify.linear.model",
    "nlp.formats.rows": "syntagma.core.corpus",
    "nlp.formats.tables": "syntagma.formats.tables.header",
    "nlp.metrics.attachment": "syntagma.tasks.attachment.evaluation",
    "nlp.metrics.brackets": "syntagma.tasks.constituency.evaluation",
    "nlp.metrics.classification": "syntagma.tasks.classify.evaluation",
    "nlp.metrics.parsing": "syntagma.tasks.parsing.evaluation",
    "nlp.metrics.perplexity": "syntagma.tasks.lm.evaluation",
    "nlp.metrics.retrieval": "syntagma.tasks.similarity.evaluation",
    "nlp.metrics.segmentation": "syntagma.tasks.tokenization.evaluation",
    "nlp.metrics.similarity": "syntagma.numeric.scores.correlation",
    "nlp.metrics.spelling": "syntagma.tasks.spelling.evaluation",
    "nlp.metrics.tagging": "syntagma.tasks.tagging.evaluation",
    "nlp.metrics.words": "syntagma.tasks.words.evaluation",
    "nlp.search.layout": "syntagma.numeric.ragged",
    "nlp.search.vectors": "syntagma.numeric.fixed_point",
    "nlp.spelling.words": "syntagma.text.prose_words",
    "nlp.transformer.algorithms": "syntagma.tasks.similarity.algorithms",
    "nlp.transformer.classifier": "syntagma.tasks.classify.imported",
    "nlp.transformer.encoder": "syntagma.tasks.similarity.imported",
    "nlp.words.ragged": "syntagma.numeric.ragged",
    "services.operations.parse": "syntagma.tasks.parsing.operations",
    "services.operations.senses": "syntagma.tasks.words.senses",
    "services.operations.table": "syntagma.catalog",
    "services.operations.tokenize": "syntagma.tasks.tokenization.operations",
    **{
        f"services.operations.{task}": f"syntagma.tasks.{task}.operations"
        for task in [
            "attachment",
            "classify",
            "constituency",
            "lm",
            "sentiment",
            "similarity",
            "spelling",
            "tagging",
            "words",
        ]
    },
}

SCATTERED = {
    # Old module: where to look first for the names that did not go with it.
    "api.operations.batch": "app.compatibility.retired",
    "services.registry.archive": "app.services.registry.exporting app.services.registry.importing",
    "nlp.arrays": "syntagma.numeric.matrices syntagma.numeric.ragged",
    "nlp.classify.matrices": "syntagma.numeric.top_k",
    "nlp.formats.column_names": "app.compatibility.retired",
    "nlp.formats.detection": "app.compatibility.retired",
    "nlp.lm.model": "syntagma.tasks.lm.interface",
    "nlp.metrics.classification": "syntagma.numeric.scores.labels",
    "nlp.metrics.retrieval": "syntagma.numeric.scores.ranking",
    "nlp.metrics.similarity": "syntagma.tasks.similarity.evaluation",
    "nlp.text.ud.keys": "syntagma.numeric.key_table",
    "nlp.spelling.speller": "syntagma.tasks.spelling.checker",
    "nlp.transformer.algorithms": "app.compatibility.retired syntagma.tasks.classify.algorithms",
    "nlp.transformer.encoder": "syntagma.tasks.similarity.pooling",
    "nlp.transformer.export": "syntagma.neural.imported.folder",
    "nlp.transformer.importing": "syntagma.tasks.classify.importing",
    "nlp.words.counting": "syntagma.numeric.association",
    "nlp.words.model": "app.compatibility.retired",
    "services.operations.operation": "syntagma.text.offsets",
}

ROUTES = {
    # Old module of `api.operations`: the operations whose routes it held.
    "classify": "classify",
    "constituency": "parse/constituency attachment",
    "lm": "lm/score lm/next lm/generate",
    "parse": "parse parse/conllu",
    "sentiment": "sentiment",
    "similarity": "embed similarity",
    "spelling": "spell edit-distance",
    "tagging": "tag entities",
    "tokenize": "tokenize",
    "words": "words/neighbors words/similarity words/analogy words/senses words/disambiguate",
}
