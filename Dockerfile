FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/gauge-station \
    && /opt/gauge-station/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim-bookworm
COPY --from=build /opt/gauge-station /opt/gauge-station
RUN useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin gauge \
    && install --directory --owner gauge --group gauge --mode 700 /data /certificate
ENV PATH=/opt/gauge-station/bin:$PATH
USER 10001:10001
WORKDIR /data
EXPOSE 8080
CMD ["gauge-station", "run"]
