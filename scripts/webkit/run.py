"""Evaluates the script on standard input in QtWebKit and prints its result."""
import sys

from PyQt5.QtWebKitWidgets import QWebPage
from PyQt5.QtWidgets import QApplication

application = QApplication(['webkit', '-platform', 'offscreen'])
page = QWebPage()
page.mainFrame().setHtml('<!doctype html><title>Probes</title><body>')
print(page.mainFrame().evaluateJavaScript(sys.stdin.read()))
