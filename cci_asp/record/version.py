"""The version of cci-asp, which reports and experiment folders name."""

VERSION = "0.1.0"
