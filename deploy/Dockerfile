# From the top of the project: docker build -f deploy/Dockerfile -t nop-monitor .
FROM python:3.12-slim

# git reads repositories, and libpq PostgreSQL.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends git libpq5 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /var/lib/nop-monitor --create-home nop-monitor

COPY pyproject.toml README.md LICENSE /src/
COPY monitor /src/monitor
RUN pip install --no-cache-dir "/src[postgres]"

# Compiled for any processor of this kind, since the image will run on others than the one that builds it.
ENV NUMBA_CACHE_DIR=/var/lib/nop-monitor/kernels NUMBA_CPU_NAME=generic
USER 10001
RUN nop-monitor compile
VOLUME /var/lib/nop-monitor
EXPOSE 21802
# The empty ProxyHandler keeps the check away from any http_proxy.
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:21802/healthz')"]
ENTRYPOINT ["nop-monitor"]
CMD ["run", "--config", "/etc/nop-monitor/monitor.yaml"]
