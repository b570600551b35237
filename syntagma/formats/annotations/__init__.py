"""Treebanks, bracketed trees and tagged sentences."""
