ARG PYTHON_VERSION=3.11

FROM python:${PYTHON_VERSION}-slim AS build
# wordllama has no wheel for arm64 or for Python 3.14, so pip compiles it there.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends g++ \
    && rm -rf /var/lib/apt/lists/*
# Add `train` for the algorithms that need PyTorch to train.
ARG EXTRAS=postgres,cluster,parquet
WORKDIR /source
COPY . .
RUN python -m venv /opt/syntagma \
    && /opt/syntagma/bin/pip install --no-cache-dir --constraint constraints.txt ".[${EXTRAS}]"

FROM python:${PYTHON_VERSION}-slim
RUN useradd --system --uid 10001 --no-create-home syntagma \
    && install -d -o syntagma /data /opt/kernels
COPY --from=build /opt/syntagma /opt/syntagma
COPY docker/warm.py docker/healthcheck.py /opt/syntagma/
ENV PATH=/opt/syntagma/bin:$PATH \
    SYNTAGMA_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/opt/kernels
USER 10001
# Compiled for the building machine's processor; another kind compiles its own on first use.
RUN python /opt/syntagma/warm.py
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s CMD ["python", "/opt/syntagma/healthcheck.py"]
CMD ["syntagma", "serve", "--host", "0.0.0.0", "--no-warm"]
