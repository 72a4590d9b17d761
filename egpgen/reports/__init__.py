"""What a solve or a frontier reports, and its forms: text, HTML, CSV, xlsx, JSON and plots."""
