# From the checkout: docker build --file docker/Dockerfile --tag fieldops .
FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/fieldops
RUN /opt/fieldops/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.13-slim
RUN useradd --uid 10001 --no-create-home --home-dir /data fieldops
RUN install --directory --owner fieldops --mode 700 /data
COPY --from=build /opt/fieldops /opt/fieldops
ENV PATH=/opt/fieldops/bin:$PATH FIELDOPS_HOME=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["fieldops", "serve", "--host", "0.0.0.0", "--port", "8000"]
