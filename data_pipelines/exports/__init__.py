"""A plan as files. The dashboard and the command line both write them through here."""

from data_pipelines.exports._files import PLAN_FILES, plan_file, write_plan

__all__ = ["PLAN_FILES", "plan_file", "write_plan"]
