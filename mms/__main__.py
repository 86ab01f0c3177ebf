import sys

from mms.cli import main

sys.exit(main())
