FROM python:3.12-slim
WORKDIR /app
COPY pyproject.toml requirements.txt README.md LICENSE app.py gunicorn.conf.py ./
COPY lazaretto lazaretto
COPY components components
COPY models models
COPY assets assets
RUN pip install --no-cache-dir -r requirements.txt
RUN useradd --create-home --uid 10001 lazaretto
USER 10001
ENV HOST=0.0.0.0 PORT=8050
EXPOSE 8050
HEALTHCHECK CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=5); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["gunicorn", "app:server"]
