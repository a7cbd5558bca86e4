# Build from the top of the repository:
#     podman build -f containers/Dockerfile -t localhost/treecat:1.1.0 .
# The base may be any image with Python 3.11 and its venv module.
ARG BASE_IMAGE=docker.io/library/python:3.11-slim

FROM ${BASE_IMAGE} AS build
# To build with no network, put the wheels in containers/wheels/ and set this to 1.
ARG PIP_NO_INDEX=0
ENV PIP_FIND_LINKS=/source/containers/wheels PIP_NO_CACHE_DIR=1
COPY LICENSE README.md pyproject.toml /source/
COPY containers /source/containers
COPY tools /source/tools
COPY treecat_lib /source/treecat_lib
RUN python3 -m venv /opt/treecat \
    && /opt/treecat/bin/pip install --only-binary=:all: -r /source/containers/requirements.txt \
    && /opt/treecat/bin/pip install --no-deps /source \
    && /opt/treecat/bin/pip check \
    && /opt/treecat/bin/pip uninstall --yes pip setuptools \
    && find /opt/treecat -type d -name tests -prune -exec rm -r {} + \
    && chmod -R a+rX /opt/treecat

FROM ${BASE_IMAGE}
LABEL org.opencontainers.image.title="treecat" \
      org.opencontainers.image.version="1.1.0" \
      org.opencontainers.image.description="Order and orient the contigs of a draft prokaryotic genome"
COPY --from=build /opt/treecat /opt/treecat
# An arbitrary user has no home, and matplotlib wants a folder for its cache.
ENV PATH=/opt/treecat/bin:/usr/local/bin:/usr/bin:/bin \
    LANG=C.UTF-8 \
    MPLCONFIGDIR=/tmp/matplotlib
USER 65534:65534
CMD ["treecat", "--help"]
